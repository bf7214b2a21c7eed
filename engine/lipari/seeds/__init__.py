"""Many random runs of one model, a seed each."""
