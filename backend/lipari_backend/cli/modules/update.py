"""`lipari update`."""

import sys
from contextlib import suppress
from pathlib import Path

from lipari_backend.cli.registries import say, talking_to_a_registry
from lipari_backend.cli.status import ALL_WELL, BAD_CALL
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError
from lipari_backend.local.fetching import (
    add_to_lock_file,
    lock_file_for,
    read_lock_file,
    terminal_reach,
)
from lipari_registry.diffs import Update
from lipari_registry.updating import Updater


@talking_to_a_registry
def update(modules: list[str], yes: bool) -> int:
    file = lock_file_for(Path())
    if not file.is_file():
        raise UsageError(f"There is no {file.name} here or above. A check or a run writes one.")
    updater = Updater(terminal_reach(engine_limits(), file), read_lock_file(file))
    plan = updater.plan(modules)
    for each in plan.updates:
        _show(each)
    for problem in plan.problems:
        say(f"lipari: {problem}", sys.stderr)
    if plan.updates and (yes or _is_agreed()):
        updater.fill_cache()
        add_to_lock_file(file, {each.address: each.after for each in plan.updates})
        print(f"Updated {file.name}.")
    elif plan.updates:
        print(f"{file.name} is as it was. With --yes, it takes these changes.")
    elif not plan.problems:
        print("Everything is up to date.")
    return BAD_CALL if plan.problems else ALL_WELL


def _show(update: Update) -> None:
    before = update.before and (update.before.version or update.before.sha256[:12])
    say(f"{update.address}: {before or 'new'} → {update.after.version or update.after.sha256[:12]}")
    for change in update.changes:
        say(f"  {change}")
    for diff in update.files:
        for line in (f"{diff.path} ({diff.kind})", *diff.lines):
            say(f"  {line}".expandtabs(4))


def _is_agreed() -> bool:
    with suppress(EOFError):
        return sys.stdin.isatty() and input("Update? [y/N] ").strip().lower() in ("y", "yes")
    return False
