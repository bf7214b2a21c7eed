"""Edits to a diagram, as small changes to the text."""
