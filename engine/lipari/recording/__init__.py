"""Runs as stored data: writing them, resuming them, and reading any step without evaluating."""
