"""Turns the text of each notation into the core tree."""
