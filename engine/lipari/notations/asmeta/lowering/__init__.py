"""Resolves names, checks domains and builds the core tree, in one pass."""
