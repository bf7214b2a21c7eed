"""Runs compiled specifications. A step is a function of a state and an oracle, and of no more."""
