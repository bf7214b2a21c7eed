"""The options of the commands in this folder."""

from collections.abc import Callable
from pathlib import Path

from lipari_backend.cli.options import NewCommand


def declare_push(new_command: NewCommand) -> None:
    add = new_command("push", "Send a folder's changes to its project.").add_argument
    _declare_sides(add)
    add("--new", dest="name", metavar="NAME", help="make the project, at URL or the home registry")


def declare_pull(new_command: NewCommand) -> None:
    _declare_sides(new_command("pull", "Bring a project's changes into its folder.").add_argument)


def _declare_sides(add: Callable[..., object]) -> None:
    add("url", metavar="URL", nargs="?", help="the project's address; only the first time")
    add("--folder", metavar="DIR", type=Path, help="the current one if not given")
    add("--force", action="store_true", help="also replace what changed on both sides")
    add("--dry-run", action="store_true", help="only list what would change")
