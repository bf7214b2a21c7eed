"""The commands and their options. Typer is not used: importing it takes as long as a short run."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TypeAlias

import lipari
from lipari_backend.cli.registry_commands import declare_fetch_options, declare_registry_commands
from lipari_backend.cli.status import ALL_WELL, BAD_CALL, UsageError
from lipari_backend.cli.sync_commands import declare_sync_commands

NewCommand: TypeAlias = Callable[[str, str], ArgumentParser]


def _whole_number(least: int, most: int = sys.maxsize) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            bounds = f"from {least} up" if most == sys.maxsize else f"from {least} to {most}"
            raise ArgumentTypeError(f"{text!r} is no whole number {bounds}")
        return int(text)

    return read


def _serve(new_command: NewCommand) -> None:
    add = new_command("serve", "Start the IDE.").add_argument
    add("--host", metavar="H", help="where to listen; loopback if not given")
    add("--port", metavar="P", type=_whole_number(0, 65535), help="0 takes a free one")
    add("--data", metavar="DIR", type=Path, help="the folder of the database")
    add("--no-browser", dest="open_browser", action="store_false", help="do not open the page")


def _check(new_command: NewCommand) -> None:
    add = new_command("check", "Report the errors and warnings in models.").add_argument
    add("files", metavar="FILE", nargs="+")
    declare_fetch_options(add)


def _fmt(new_command: NewCommand) -> None:
    add = new_command("fmt", "Lay out .lip files.").add_argument
    add("paths", metavar="PATH", nargs="+", help="a file, a folder, or - for standard input")
    add("--check", dest="only_checks", action="store_true", help="only list what would change")
    add("--diff", dest="shows_diff", action="store_true", help="only show what would change")


def _run(new_command: NewCommand) -> None:
    add = new_command("run", "Simulate a model.").add_argument
    add("file", metavar="FILE")
    add("--steps", metavar="N", type=_whole_number(0), help="stop after this many steps")
    add("--seed", metavar="S", type=int, help="the same seed gives the same run")
    add(
        "--input",
        metavar="NAME=V1,V2,...",
        dest="inputs",
        action="append",
        default=[],
        help="an input's values, step by step; it keeps the last",
    )
    add("--json", dest="as_json", action="store_true", help="print one JSON report")
    add("--record", metavar="RECORD", type=Path, help="keep the run in this file")
    add("--runs", metavar="N", type=_whole_number(1), help="try N seeds, and sum up how they end")
    add("--workers", metavar="N", type=_whole_number(1, 256), help="for --runs; one for each core")
    for option in ("--durations", "--amounts"):
        add(option, choices=("random", "least", "greatest"), help="from Timed ASM's intervals")
    declare_fetch_options(add)


def _test(new_command: NewCommand) -> None:
    add = new_command("test", "Play .avalla scenarios.").add_argument
    add("paths", metavar="PATH", nargs="+", help="a scenario, or a folder with scenarios in it")
    add("--seed", metavar="S", type=int, default=0, help="for the choices that they leave open")
    add("--junit", metavar="FILE", type=Path, help="also write a JUnit report")
    add("--coverage", dest="lists_uncovered", action="store_true", help="list what is not covered")
    declare_fetch_options(add)


def _generate(new_command: NewCommand) -> None:
    add = new_command("generate", "Write scenarios that cover a model's branches.").add_argument
    add("file", metavar="FILE")
    add("--out", dest="folder", metavar="DIR", type=Path, help="if not given, `generated` by FILE")
    add("--runs", metavar="N", type=_whole_number(1), default=50, help="random runs to try")
    add("--steps", metavar="N", type=_whole_number(1), default=100, help="the length of each")
    add("--seed", metavar="S", type=int, default=0, help="the same seed gives the same scenarios")
    declare_fetch_options(add)


def _replay(new_command: NewCommand) -> None:
    parser = new_command("replay", "Play a recorded run again, and check it against its sources.")
    parser.add_argument("record", metavar="RECORD", type=Path)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--json", dest="as_json", action="store_true", help="print one JSON report")
    add(
        "--export", choices=("json", "csv", "itf", "avalla"), help="print every step in this format"
    )


def _diagram(new_command: NewCommand) -> None:
    add = new_command("diagram", "Print a model's diagrams.").add_argument
    add("file", metavar="FILE")
    add("--format", dest="form", choices=("mermaid", "dot", "json"), default="mermaid")
    add("--list", dest="list_only", action="store_true", help="only name the diagrams")
    add("--only", metavar="NAME", action="append", default=[], help="a name that --list gives")
    add("--compact", action="store_true", help="put guards and rules on the edges")
    add("--fold", metavar="RULE", action="append", default=[], help="show only its name")
    add("--unfold", metavar="RULE", action="append", default=[], help="show what is in it")
    add("--steps", metavar="N", type=_whole_number(0), default=100, help="for --only sequence")
    add("--seed", metavar="S", type=int, default=1, help="for --only sequence")
    declare_fetch_options(add)


def _explore(new_command: NewCommand) -> None:
    add = new_command("explore", "Visit every reachable state of a model.").add_argument
    add("file", metavar="FILE")
    add("--config", metavar="FILE.cfg", help="a PlusCal model's constants and properties")
    add("--workers", metavar="N", type=_whole_number(1, 256), help="processes; one for each core")
    add("--json", dest="as_json", action="store_true", help="print one JSON report")
    add("--reach", metavar="CONDITION", help="ask whether this can become true, instead")
    add("--max-depth", metavar="N", type=_whole_number(0), help="go no further than N steps")
    add("--max-states", metavar="N", type=_whole_number(1), help="stop at N distinct states")
    add("--max-seconds", metavar="N", type=_whole_number(1), help="stop after N seconds")
    add("--max-megabytes", metavar="N", type=_whole_number(1), help="stop at N MB of memory")
    add(
        "--graph",
        metavar="LOCATION",
        action="append",
        default=[],
        help="show the state graph, projected on this location or function; may be repeated",
    )
    add("--record", metavar="RECORD", type=Path, help="keep the counterexample in this file")
    declare_fetch_options(add)


def _analyze(new_command: NewCommand) -> None:
    add = new_command("analyze", "Check a timed model's rules, times and peaks.").add_argument
    add("file", metavar="FILE.tasm")
    add("--from", dest="start", metavar="CONDITION", help="measure from when this becomes true")
    add("--to", dest="end", metavar="CONDITION", help="until this is true, rather than the halt")
    add("--json", dest="as_json", action="store_true", help="print one JSON report")
    add("--records", metavar="DIR", type=Path, help="keep the run to each extreme in this folder")
    add("--max-states", metavar="N", type=_whole_number(1), help="100,000 if not given")
    add("--max-seconds", metavar="N", type=_whole_number(1), help="stop after N seconds")


def _convert(new_command: NewCommand) -> None:
    add = new_command("convert", "Print a PlusCal algorithm as a .lip file.").add_argument
    add("file", metavar="FILE.tla")
    add("--config", metavar="FILE.cfg", help="instead of the .cfg file beside it")
    declare_fetch_options(add)


def _lsp(new_command: NewCommand) -> None:
    add = new_command("lsp", "Serve an editor, over standard input and output.").add_argument
    add("--stdio", action="store_true", help="changes nothing; some editors always pass it")


def _parser() -> ArgumentParser:
    parser = ArgumentParser("lipari", description="Write, check and run Abstract State Machines.")
    parser.add_argument("--version", action="version", version=f"lipari {lipari.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def new_command(name: str, summary: str) -> ArgumentParser:
        # An abbreviation that works today would break when a later option makes it ambiguous.
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    for declare in (
        _serve,
        _check,
        _fmt,
        _run,
        _test,
        _generate,
        _replay,
        _explore,
        _analyze,
        _diagram,
        _convert,
        _lsp,
    ):
        declare(new_command)
    # Declaring them would add a few milliseconds to every run.
    if commands.choices.keys().isdisjoint(sys.argv[1:2]):
        from lipari_backend.cli.operating_commands import declare_operating_commands

        declare_registry_commands(new_command)
        declare_sync_commands(new_command)
        declare_operating_commands(new_command, _whole_number(1, 256))
    return parser


def _carry_out(arguments: Namespace) -> int:
    """The command `name` is the function `name` in the module `name`, beside this one."""
    options = vars(arguments)
    name = options.pop("command")
    status: int = getattr(import_module(f"{__package__}.{name}"), name)(**options)
    sys.stdout.flush()
    return status


def main() -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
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
