"""The options of the commands in this folder."""

from pathlib import Path

from lipari_backend.cli.options import NewCommand, declare_fetch_options, whole_number


def declare_test(new_command: NewCommand) -> None:
    add = new_command("test", "Play .avalla scenarios.").add_argument
    add("paths", metavar="PATH", nargs="+", help="a scenario, or a folder with scenarios in it")
    add("--seed", metavar="S", type=int, default=0, help="for the choices that they leave open")
    add("--junit", metavar="FILE", type=Path, help="also write a JUnit report")
    add("--coverage", dest="lists_uncovered", action="store_true", help="list what is not covered")
    declare_fetch_options(add)


def declare_generate(new_command: NewCommand) -> None:
    add = new_command("generate", "Write scenarios that cover a model's branches.").add_argument
    add("file", metavar="FILE")
    add("--out", dest="folder", metavar="DIR", type=Path, help="if not given, `generated` by FILE")
    add("--runs", metavar="N", type=whole_number(1), default=50, help="random runs to try")
    add("--steps", metavar="N", type=whole_number(1), default=100, help="the length of each")
    add("--seed", metavar="S", type=int, default=0, help="the same seed gives the same scenarios")
    declare_fetch_options(add)
