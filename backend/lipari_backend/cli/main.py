"""The commands and their options."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

import lipari
from lipari_backend.cli.status import BAD_CALL, UsageError

app = typer.Typer(
    help="Write, check and run Abstract State Machines.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"lipari {lipari.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


@app.command()
def serve(
    host: Annotated[
        str | None, typer.Option(help="Where to listen; loopback if not given.")
    ] = None,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="0 takes a free one.")] = None,
    data: Annotated[Path | None, typer.Option(help="The folder of the database.")] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open the page.")] = False,
) -> None:
    """Start the IDE."""
    from lipari_backend.cli.serve import serve

    raise typer.Exit(serve(host, port, data, not no_browser))


@app.command()
def check(files: Annotated[list[str], typer.Argument(metavar="FILE...")]) -> None:
    """Report the errors and warnings in models."""
    from lipari_backend.cli.check import check

    raise typer.Exit(check(files))


@app.command()
def run(
    file: str,
    steps: Annotated[int | None, typer.Option(min=0, help="Stop after this many steps.")] = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same run.")] = None,
    inputs: Annotated[
        list[str] | None,
        typer.Option(
            "--input",
            metavar="NAME=V1,V2,...",
            help="An input's values, step by step; the last is kept.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON report.")] = False,
) -> None:
    """Simulate a model."""
    from lipari_backend.cli.run import run

    raise typer.Exit(run(file, steps, seed, inputs or [], as_json))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except UsageError as error:
        print(f"lipari: {error}", file=sys.stderr)
        sys.exit(BAD_CALL)
    except BrokenPipeError:
        # Python would complain again as it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
