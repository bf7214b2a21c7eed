"""From tokens to the trees of `syntax`."""
