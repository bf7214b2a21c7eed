"""Finds nesting past the limit in a long text, which would take seconds to read up to there."""
