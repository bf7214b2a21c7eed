"""The language service for other editors, over the Language Server Protocol."""
