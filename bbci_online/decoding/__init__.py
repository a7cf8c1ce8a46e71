"""The stored model and the one streaming decoder that runs it."""
