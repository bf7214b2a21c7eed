"""Temporal properties, checked on the graph of all reachable states."""
