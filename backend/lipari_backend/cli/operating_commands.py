"""The options of the commands for whoever looks after a server."""

from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path


def declare_operating_commands(
    new_command: Callable[[str, str], ArgumentParser], count: Callable[[str], int]
) -> None:
    backup = new_command("backup", "Write all that a server keeps to a file, even while it runs.")
    backup.add_argument("file", metavar="FILE", help="a new file, or - for standard output")

    restore = new_command("restore", "Fill an empty data folder or database from a backup.")
    restore.add_argument("file", metavar="FILE", help="a backup, or - for standard input")

    link = new_command("link", "Print a link that signs a server's owner in, once.")

    migrate = new_command("migrate", "Bring a server's tables up to this release.")

    worker = new_command("worker", "Check and run models for the web servers of a cluster.")
    worker.add_argument(
        "--processes", metavar="N", type=count, help="of each kind; two for each core"
    )
    worker.add_argument("--data", metavar="DIR", type=Path, help="the folder of its cache")

    for each in (backup, restore, link, migrate):
        each.add_argument("--data", metavar="DIR", type=Path, help="the folder of the database")
