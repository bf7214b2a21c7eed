"""`lipari yank`."""

from lipari_backend.cli.registries import change_versions, say, talking_to_a_registry
from lipari_backend.cli.status import ALL_WELL
from lipari_backend.local.errors import UsageError
from lipari_registry.addresses import parse_address


@talking_to_a_registry
def yank(address: str, undo: bool) -> int:
    if not parse_address(address).range.is_exact:
        raise UsageError("Give the one version to yank, as in team/module@1.2.0.")
    changed = change_versions(address, {"is_yanked": not undo})
    say(f"{changed} is back." if undo else f"Yanked {changed}. Locks that have it still work.")
    return ALL_WELL
