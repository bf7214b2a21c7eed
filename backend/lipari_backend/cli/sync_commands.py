"""The options of `lipari push` and `lipari pull`."""

from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path


def declare_sync_commands(new_command: Callable[[str, str], ArgumentParser]) -> None:
    push = new_command("push", "Send a folder's changes to its project.").add_argument
    pull = new_command("pull", "Bring a project's changes into its folder.").add_argument
    for add in (push, pull):
        add("url", metavar="URL", nargs="?", help="the project's address; only the first time")
        add("--folder", metavar="DIR", type=Path, help="the current one if not given")
        add("--force", action="store_true", help="also replace what changed on both sides")
        add("--dry-run", action="store_true", help="only list what would change")
    push("--new", dest="name", metavar="NAME", help="make the project, at URL or the home registry")
