"""The options of the commands in this folder."""

from collections.abc import Callable
from pathlib import Path

from lipari_backend.cli.options import NewCommand, whole_number


def declare_serve(new_command: NewCommand) -> None:
    add = new_command("serve", "Start the IDE.").add_argument
    add("--host", metavar="H", help="where to listen; loopback if not given")
    add("--port", metavar="P", type=whole_number(0, 65535), help="0 takes a free one")
    _declare_data(add)
    add("--no-browser", dest="open_browser", action="store_false", help="do not open the page")


def declare_backup(new_command: NewCommand) -> None:
    add = new_command(
        "backup", "Write all that a server keeps to a file, even while it runs."
    ).add_argument
    add("file", metavar="FILE", help="a new file, or - for standard output")
    _declare_data(add)


def declare_restore(new_command: NewCommand) -> None:
    add = new_command(
        "restore", "Fill an empty data folder or database from a backup."
    ).add_argument
    add("file", metavar="FILE", help="a backup, or - for standard input")
    _declare_data(add)


def declare_link(new_command: NewCommand) -> None:
    add = new_command("link", "Print a link that signs a server's owner in, once.").add_argument
    add("--host", metavar="H", help="as it was given to `lipari serve`")
    add("--port", metavar="P", type=whole_number(1, 65535), help="likewise")
    _declare_data(add)


def declare_migrate(new_command: NewCommand) -> None:
    add = new_command("migrate", "Bring a server's tables up to this release.").add_argument
    _declare_data(add)


def declare_worker(new_command: NewCommand) -> None:
    add = new_command(
        "worker", "Check and run models for the web servers of a cluster."
    ).add_argument
    count = whole_number(1, 256)
    add("--processes", metavar="N", type=count, help="of each kind; two for each core")
    add("--data", metavar="DIR", type=Path, help="the folder of its cache")


def _declare_data(add: Callable[..., object]) -> None:
    add("--data", metavar="DIR", type=Path, help="the folder of the database")
