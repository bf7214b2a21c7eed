"""From tokens to the tree of `syntax`. Each parser builds on the one before it."""
