"""Reading recordings and settings, and writing recordings."""
