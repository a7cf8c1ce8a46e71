"""The vocabulary: recordings, markers, channels and their positions."""
