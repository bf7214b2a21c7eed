"""Lays out a `.lip` file. Its words, signs, comments and line breaks stay; the blanks are set."""
