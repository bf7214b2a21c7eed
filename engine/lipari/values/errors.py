"""The one way in which evaluating a model fails."""


class ModelError(Exception):
    """A fault of the model, worded for its author. The runtime adds the place in the source."""
