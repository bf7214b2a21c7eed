"""Diagrams in the service: what can be asked, and the answers that workers give."""
