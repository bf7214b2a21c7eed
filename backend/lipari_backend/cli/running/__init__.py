"""Commands that make a run, or play one again."""
