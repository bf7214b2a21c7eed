"""AsmetaL: its grammar, its type checker, and its lowering to the core tree."""
