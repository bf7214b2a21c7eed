"""Commands that keep a folder and a project alike."""
