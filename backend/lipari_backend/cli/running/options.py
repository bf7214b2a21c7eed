"""The options of the commands in this folder."""

from pathlib import Path

from lipari_backend.cli.options import NewCommand, declare_fetch_options, whole_number


def declare_run(new_command: NewCommand) -> None:
    add = new_command("run", "Simulate a model.").add_argument
    add("file", metavar="FILE")
    add("--steps", metavar="N", type=whole_number(0), help="stop after this many steps")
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
    add("--runs", metavar="N", type=whole_number(1), help="try N seeds, and sum up how they end")
    add("--workers", metavar="N", type=whole_number(1, 256), help="for --runs; one for each core")
    for option in ("--durations", "--amounts"):
        add(option, choices=("random", "least", "greatest"), help="from Timed ASM's intervals")
    declare_fetch_options(add)


def declare_replay(new_command: NewCommand) -> None:
    parser = new_command("replay", "Play a recorded run again, and check it against its sources.")
    parser.add_argument("record", metavar="RECORD", type=Path)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--json", dest="as_json", action="store_true", help="print one JSON report")
    add(
        "--export", choices=("json", "csv", "itf", "avalla"), help="print every step in this format"
    )
