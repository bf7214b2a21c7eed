"""How a wrong call or setting is refused."""


class UsageError(Exception):
    """The call is wrong. The message is a sentence for the user."""
