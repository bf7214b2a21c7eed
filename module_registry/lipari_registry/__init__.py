"""Resolves the addresses that `fetch from` names. All internal."""
