"""Finds the command that is meant. Typer is not used: importing it takes as long as a short run."""

import gc
import os
import sys
from argparse import ArgumentParser, Namespace
from importlib import import_module
from typing import Any, Final

import lipari
from lipari_backend.cli.status import ALL_WELL, BAD_CALL
from lipari_backend.local.errors import UsageError

# Enough that what a step, a request or a message allocates is gone before it is ever looked at.
_OBJECTS_BETWEEN_COLLECTIONS: Final = 10_000
# In the order of `--help`. In the folder of the command `x`, `options.declare_x` names its options,
# and `x.x` is called with them.
_FOLDERS: Final = {
    "serve": "operating",
    "check": "writing",
    "fmt": "writing",
    "run": "running",
    "test": "testing",
    "generate": "testing",
    "replay": "running",
    "explore": "exploring",
    "analyze": "exploring",
    "diagram": "writing",
    "convert": "writing",
    "lsp": "writing",
    "search": "modules",
    "update": "modules",
    "login": "modules",
    "publish": "modules",
    "yank": "modules",
    "deprecate": "modules",
    "push": "syncing",
    "pull": "syncing",
    "backup": "operating",
    "restore": "operating",
    "link": "operating",
    "migrate": "operating",
    "worker": "operating",
}


def _parser() -> ArgumentParser:
    parser = ArgumentParser("lipari", description="Write, check and run Abstract State Machines.")
    parser.add_argument("--version", action="version", version=f"lipari {lipari.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def new_command(name: str, summary: str) -> ArgumentParser:
        # An abbreviation that works today would break when a later option makes it ambiguous.
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    # Declaring them all would add a few milliseconds to every run.
    for name in _FOLDERS.keys() & sys.argv[1:2] or _FOLDERS:
        _function_of(name, "options", f"declare_{name}")(new_command)
    return parser


def _function_of(command: str, module: str, name: str) -> Any:
    return getattr(import_module(f"{__package__}.{_FOLDERS[command]}.{module}"), name)


def _carry_out(arguments: Namespace) -> int:
    options = vars(arguments)
    name = options.pop("command")
    status: int = _function_of(name, name, name)(**options)
    sys.stdout.flush()
    return status


def main() -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    parser = _parser()
    if len(sys.argv) == 1:
        parser.print_help(sys.stderr)
        return BAD_CALL
    try:
        return _carry_out(parser.parse_args())
    except UsageError as error:
        print(f"lipari: {error}", file=sys.stderr)
        return BAD_CALL
    except KeyboardInterrupt:
        print("lipari: stopped before it was done.", file=sys.stderr)
        return BAD_CALL
    except BrokenPipeError:
        # Python would complain again as it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return ALL_WELL
    except OSError as error:
        # Even asking whether a file exists can fail, as for a name that is too long.
        if error.filename is None:
            raise
        print(f"lipari: {error.filename} cannot be used: {error.strerror}.", file=sys.stderr)
        return BAD_CALL
