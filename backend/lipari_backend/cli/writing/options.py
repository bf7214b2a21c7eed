"""The options of the commands in this folder."""

from lipari_backend.cli.options import NewCommand, declare_fetch_options, whole_number


def declare_check(new_command: NewCommand) -> None:
    add = new_command("check", "Report the errors and warnings in models.").add_argument
    add("files", metavar="FILE", nargs="+")
    declare_fetch_options(add)


def declare_fmt(new_command: NewCommand) -> None:
    add = new_command("fmt", "Lay out .lip files.").add_argument
    add("paths", metavar="PATH", nargs="+", help="a file, a folder, or - for standard input")
    add("--check", dest="only_checks", action="store_true", help="only list what would change")
    add("--diff", dest="shows_diff", action="store_true", help="only show what would change")


def declare_convert(new_command: NewCommand) -> None:
    add = new_command("convert", "Print a PlusCal algorithm as a .lip file.").add_argument
    add("file", metavar="FILE.tla")
    add("--config", metavar="FILE.cfg", help="instead of the .cfg file beside it")
    declare_fetch_options(add)


def declare_diagram(new_command: NewCommand) -> None:
    add = new_command("diagram", "Print a model's diagrams.").add_argument
    add("file", metavar="FILE")
    add("--format", dest="form", choices=("mermaid", "dot", "json"), default="mermaid")
    add("--list", dest="list_only", action="store_true", help="only name the diagrams")
    add("--only", metavar="NAME", action="append", default=[], help="a name that --list gives")
    add("--compact", action="store_true", help="put guards and rules on the edges")
    add("--fold", metavar="RULE", action="append", default=[], help="show only its name")
    add("--unfold", metavar="RULE", action="append", default=[], help="show what is in it")
    add("--steps", metavar="N", type=whole_number(0), default=100, help="for --only sequence")
    add("--seed", metavar="S", type=int, default=1, help="for --only sequence")
    declare_fetch_options(add)


def declare_lsp(new_command: NewCommand) -> None:
    add = new_command("lsp", "Serve an editor, over standard input and output.").add_argument
    add("--stdio", action="store_true", help="changes nothing; some editors always pass it")
