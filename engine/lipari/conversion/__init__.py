"""Writes a core tree as `.lip` text."""
