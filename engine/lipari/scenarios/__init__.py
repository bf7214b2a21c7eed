"""Plays scenarios, measures what they cover, and writes them from runs."""
