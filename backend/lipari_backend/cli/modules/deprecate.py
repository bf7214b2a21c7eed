"""`lipari deprecate`."""

from lipari_backend.cli.registries import change_versions, say, talking_to_a_registry
from lipari_backend.cli.status import ALL_WELL
from lipari_backend.local.errors import UsageError


@talking_to_a_registry
def deprecate(address: str, message: str, undo: bool) -> int:
    if bool(message.strip()) == undo:
        raise UsageError("Give either a message, which says what to use instead, or --undo.")
    changed = change_versions(address, {"deprecation": message})
    say(f"No longer deprecated: {changed}." if undo else f"Deprecated {changed}.")
    return ALL_WELL
