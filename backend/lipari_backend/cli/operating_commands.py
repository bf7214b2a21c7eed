"""The options of the commands for whoever looks after a server."""

from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path


def declare_operating_commands(new_command: Callable[[str, str], ArgumentParser]) -> None:
    backup = new_command("backup", "Write all that a server keeps to a file, even while it runs.")
    backup.add_argument("file", metavar="FILE", help="a new file, or - for standard output")

    restore = new_command("restore", "Fill an empty data folder or database from a backup.")
    restore.add_argument("file", metavar="FILE", help="a backup, or - for standard input")

    link = new_command("link", "Print a link that signs a server's owner in, once.")

    for each in (backup, restore, link):
        each.add_argument("--data", metavar="DIR", type=Path, help="the folder of the database")
