"""The options of the commands in this folder."""

from pathlib import Path

from lipari_backend.cli.options import NewCommand, declare_fetch_options, whole_number


def declare_explore(new_command: NewCommand) -> None:
    add = new_command("explore", "Visit every reachable state of a model.").add_argument
    add("file", metavar="FILE")
    add("--config", metavar="FILE.cfg", help="a PlusCal model's constants and properties")
    add("--workers", metavar="N", type=whole_number(1, 256), help="processes; one for each core")
    add("--json", dest="as_json", action="store_true", help="print one JSON report")
    add("--reach", metavar="CONDITION", help="ask whether this can become true, instead")
    add("--max-depth", metavar="N", type=whole_number(0), help="go no further than N steps")
    add("--max-states", metavar="N", type=whole_number(1), help="stop at N distinct states")
    add("--max-seconds", metavar="N", type=whole_number(1), help="stop after N seconds")
    add("--max-megabytes", metavar="N", type=whole_number(1), help="stop at N MB of memory")
    add(
        "--graph",
        metavar="LOCATION",
        action="append",
        default=[],
        help="show the state graph, projected on this location or function; may be repeated",
    )
    add("--record", metavar="RECORD", type=Path, help="keep the counterexample in this file")
    declare_fetch_options(add)


def declare_analyze(new_command: NewCommand) -> None:
    add = new_command("analyze", "Check a timed model's rules, times and peaks.").add_argument
    add("file", metavar="FILE.tasm")
    add("--from", dest="start", metavar="CONDITION", help="measure from when this becomes true")
    add("--to", dest="end", metavar="CONDITION", help="until this is true, rather than the halt")
    add("--json", dest="as_json", action="store_true", help="print one JSON report")
    add("--records", metavar="DIR", type=Path, help="keep the run to each extreme in this folder")
    add("--max-states", metavar="N", type=whole_number(1), help="100,000 if not given")
    add("--max-seconds", metavar="N", type=whole_number(1), help="stop after N seconds")
