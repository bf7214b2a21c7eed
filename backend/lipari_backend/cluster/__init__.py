"""What several servers and workers need to act as one. Nothing here is ever the only copy."""
