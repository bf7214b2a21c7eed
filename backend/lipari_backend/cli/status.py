"""The exit statuses."""

from typing import Final

ALL_WELL: Final = 0
MODEL_FAILED: Final = 1
BAD_CALL: Final = 2
"""Also for a file that does not load."""
