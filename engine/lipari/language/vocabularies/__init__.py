"""The words of each notation: keywords, snippets, library, and how its text is scanned."""
