"""Threads of comments on text, on nodes of diagrams and on steps of runs."""
