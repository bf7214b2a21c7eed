"""Diagrams of a model: drawn from the core tree, edited through its text, and lit by its runs."""
