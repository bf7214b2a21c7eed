"""All runs of a timed model, up to absolute time."""
