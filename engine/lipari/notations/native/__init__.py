"""Lipari and CoreASM: two dialects of one grammar."""
