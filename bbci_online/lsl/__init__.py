"""Everything that touches pylsl."""
