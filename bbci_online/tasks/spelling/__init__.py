"""The mental typewriters."""
