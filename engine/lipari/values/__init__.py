"""The values of a model: immutable, hashable, and ordered the same way in every process."""
