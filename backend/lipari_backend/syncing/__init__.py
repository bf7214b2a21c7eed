"""Keeping a folder and a project alike: `lipari push` and `lipari pull`, and the server's part."""
