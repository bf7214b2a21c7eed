"""Timed ASM."""
