"""The options of the commands in this folder."""

from lipari_backend.cli.options import NewCommand


def declare_search(new_command: NewCommand) -> None:
    add = new_command("search", "Find modules, or show the one at an address.").add_argument
    add("words", metavar="WORD", nargs="*", help="in its name, description or entries")
    add("--registry", metavar="URL", help="ask this one, not the home registry")


def declare_update(new_command: NewCommand) -> None:
    add = new_command(
        "update", "Show newer versions of locked modules, and take them."
    ).add_argument
    add("modules", metavar="MODULE", nargs="*", help="all if none is given")
    add("--yes", action="store_true", help="change lipari.lock without asking")


def declare_login(new_command: NewCommand) -> None:
    add = new_command("login", "Keep an API token for a registry.").add_argument
    add("url", metavar="URL")
    add("--home", dest="is_home", action="store_true", help="make short addresses mean it")
    add("--forget", action="store_true", help="delete its token from this machine")


def declare_publish(new_command: NewCommand) -> None:
    add = new_command("publish", "Publish a version of a module or library.").add_argument
    add("file", metavar="FILE", help="the main file; those that it includes or fetches go along")
    add("address", metavar="SCOPE/NAME@VERSION", help="or its URL at another registry")
    add("--description", metavar="TEXT", help="one line; the latest version's if not given")
    add("--licence", "--license", metavar="TEXT", help="such as MIT; likewise")
    add("--readme", metavar="FILE", help="README.md beside the main file if not given")
    add("--with", metavar="FILE", dest="also", action="append", default=[], help="a further file")
    add("--visibility", choices=("public", "server", "teams"), help="at first, teams")
    add("--team", metavar="HANDLE", dest="teams", action="append", default=[], help="may read it")
    add("--dry-run", action="store_true", help="check and compare, but do not publish")


def declare_yank(new_command: NewCommand) -> None:
    add = new_command("yank", "Withdraw a version from all who have not locked it.").add_argument
    add("address", metavar="SCOPE/NAME@VERSION")
    add("--undo", action="store_true", help="bring it back")


def declare_deprecate(new_command: NewCommand) -> None:
    add = new_command("deprecate", "Warn those who fetch these versions.").add_argument
    add("address", metavar="SCOPE/NAME[@RANGE]")
    add("message", metavar="MESSAGE", nargs="?", default="", help="what to use instead")
    add("--undo", action="store_true", help="take the warning back")
