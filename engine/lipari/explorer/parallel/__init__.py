"""The search in several processes."""
