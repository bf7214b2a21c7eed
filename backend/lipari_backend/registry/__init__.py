"""This server's registry of modules."""
