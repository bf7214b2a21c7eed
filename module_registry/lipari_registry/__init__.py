"""Versions, publishing, and resolving the addresses that `fetch from` names. All internal."""
