"""Stored runs, and the driving of live ones."""
