"""What the participant sees. A view draws a snapshot, and knows nothing else."""
