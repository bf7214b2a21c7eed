"""What a run shows on a diagram."""
