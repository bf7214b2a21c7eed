"""Runs of machines whose rules take time and hold resources."""
