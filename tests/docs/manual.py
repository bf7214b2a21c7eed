"""Takes examples and tables out of the Markdown pages, and runs them."""

import re
from dataclasses import dataclass
from pathlib import Path

from lipari.conversion.writing import as_lipari
from lipari.loading import LoadError
from tests.support.explorations import explored
from tests.support.models import simulate, start
from tests.support.timed import timed

DOCS = Path(__file__).parents[2] / "docs"
PAGES = sorted((DOCS / "language").glob("*.md"))

COREASM_HEADER = "CoreASM Example use Standard use Math init Main\n"
_FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Block:
    place: str
    language: str
    text: str

    @property
    def file(self):
        """Its name, if it is a file for later examples to use."""
        named = re.match(r"// file: (\S+)", self.text)
        return named and named[1]


def blocks(page):
    text = page.read_text("utf-8")
    lines = ((text.count("\n", 0, each.start()) + 1, each) for each in _FENCED.finditer(text))
    return [Block(f"{page.name}:{line}", each[1], each[2]) for line, each in lines]


def rows(page):
    """Each row of each table, by the headings of its columns."""
    for table in re.findall(r"(?:^\|.*\n)+", _FENCED.sub("", page.read_text("utf-8")), re.M):
        headings, _, *body = map(_cells, table.splitlines())
        yield from (dict(zip(headings, cells, strict=True)) for cells in body)


def _cells(line):
    return [cell.strip().replace(r"\|", "|") for cell in re.split(r"(?<!\\)\|", line)[1:-1]]


def quoted(cell):
    return re.findall(r"`(.+?)`", cell)


def transcript(block, others):
    """What the example prints, then its warnings and its end, or else why it does not load."""
    if command := re.match(r"\S+ (explore|convert)\n", block.text):
        return (_verdict if command[1] == "explore" else _converted)(block)
    if block.language == "tasm":
        return _in_time(block)
    options = re.match(r"(?:(?://|\\\*) --steps (\d+))?(?: --input (\w+)=([\d,]+))?", block.text)
    inputs = {options[2]: [*map(int, options[3].split(","))]} if options[2] else None
    steps, file = int(options[1] or 1), f"main.{block.language}"
    try:
        run = simulate(block.text, steps, inputs=inputs, file=file, others=others)
    except LoadError as error:
        problems = error.reading.diagnostics
        return [f"-- {each.severity}: {each.message} [{each.code}]" for each in problems]
    return run.output + [f"-- warning: {warning}" for warning in run.warnings] + _ending(run)


def _ending(run):
    made = run.run.steps
    reason = "" if run.end in ("limit", "halted", "fixpoint") else f": {run.message}"
    line = f"-- {run.end} after {made} step{'s' * (made != 1)}{reason}"
    return [] if run.end == "limit" else [line]


def _in_time(block):
    run = timed(block.text)
    lines = [f"{time}: {name} = {value}" for time, name, value in run.changes]
    for name, levels in run.resources.items():
        lines.append(f"{name}: " + ", ".join(f"{amount} from {time}" for time, amount in levels))
    return lines + _ending(run)


def _verdict(block):
    outcome = explored(block.text, file=f"main.{block.language}")
    claims = "".join(f"; {each.name} {each.status}" for each in outcome.properties)
    return [f"-- {outcome.verdict}: {outcome.distinct_states} states{claims}"]


def _converted(block):
    return as_lipari(start(block.text, file="main.tla").linker.main.specification, "").splitlines()


def printed(term, page):
    header, file = (COREASM_HEADER, "main.casm") if page.stem == "coreasm" else ("", "main.lip")
    run = simulate(f"{header}rule Main = print {term}", 1, file=file)
    return run.output or [run.message]
