"""Control-state diagrams."""
