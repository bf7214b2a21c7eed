"""How a run ends, and failures in the model's own words."""

from collections.abc import Iterator, Mapping
from types import TracebackType
from typing import Final, Literal, NamedTuple, TypeAlias

from lipari.compiler.frame import Site
from lipari.compiler.program import CODE_FILE, NOWHERE
from lipari.core.source import Source
from lipari.runtime.edits import Edit
from lipari.runtime.linker import BrokenModuleError, Linker
from lipari.runtime.locations import ANSWER, STEERED, head_of, location
from lipari.runtime.updates import Clash, Update
from lipari.values.atoms import Value
from lipari.values.errors import ModelError
from lipari.values.text import brief

End: TypeAlias = Literal[
    "limit", "halted", "fixpoint", "deadlock", "clash", "invariant", "exhausted", "error"
]
GOOD_ENDS: Final = ("limit", "halted", "fixpoint")

_MOST_CALLERS: Final = 5


class Remark(NamedTuple):
    message: str
    site: Site


class Report(NamedTuple):
    message: str
    remarks: tuple[Remark, ...] = ()


class Outcome(NamedTuple):
    end: End
    report: Report

    @property
    def failed(self) -> bool:
        """The one value behind the exit status and the page's verdict."""
        return self.end not in GOOD_ENDS


class PlacedError(ModelError):
    """A fault that is found outside the code of the rule that caused it."""

    def __init__(self, message: str, site: int) -> None:
        super().__init__(message)
        self.site = site


def line_of(site: Site, sources: Mapping[str, Source], main_file: str) -> str:
    source = sources.get(site.span.file)
    line = f"line {source.position(site.span.start).line}" if source else "an unknown line"
    return line if site.span.file == main_file else f"{line} of {site.span.file}"


def clash_report(clash: Clash, agents: tuple[Value, Value], linker: Linker) -> Report:
    key = clash.first[0]
    subject = f"`{location(key)}`"
    if head_of(key) == ANSWER:
        subject = f"The answer to {key[1]}"
    elif head_of(key) == STEERED:
        subject = f"The agent {brief(key[1])}"
    parts, remarks = [], []
    for update, agent in zip(clash, agents, strict=True):
        site = linker.program.sites[update[2]]
        where = line_of(site, linker.sources, linker.main.file)
        by = site.declaration or "its declaration"
        if agent is not None and brief(agent) != by:
            where += f", agent {brief(agent)}"
        parts.append(f"{_effect(update)} from {by} ({where})")
        mover = "It" if agent is None else brief(agent)
        remarks.append(Remark(f"{mover} gives it {_effect(update)}", site))
    return Report(f"{subject} gets {parts[0]} and {parts[1]}.", tuple(remarks))


def _effect(update: Update) -> str:
    value = update[1]
    return edit_text(value, 3) if isinstance(value, Edit) else brief(value)


def edit_text(edit: Edit, most: int) -> str:
    changes = [
        f"`{'add' if adds else 'remove'} {brief(item)}"
        + (f" -> {brief(value)}`" if adds and edit.kind == "map" else "`")
        for item, adds, value in edit.changes[:most]
    ]
    return ", ".join(changes) + (", …" if len(edit.changes) > most else "")


def sites_in(trace: TracebackType | None) -> Iterator[int]:
    """The sites that were being evaluated, the outermost first."""
    while trace is not None:
        if trace.tb_frame.f_code.co_filename == CODE_FILE and trace.tb_lineno:
            yield trace.tb_lineno
        trace = trace.tb_next


def error_report(message: str, error: BaseException, numbers: list[int], linker: Linker) -> Report:
    """The place of the fault, and then the nearest calls that led to it."""
    if isinstance(error, PlacedError):
        numbers = [*numbers, error.site]
    remarks: list[Remark] = []
    for number in reversed(numbers):
        site = linker.program.sites[number]
        if number == NOWHERE or len(remarks) > _MOST_CALLERS:
            continue
        if not remarks:
            remarks.append(Remark(f"in {site.declaration}" if site.declaration else "here", site))
        elif all(site.declaration != earlier.site.declaration for earlier in remarks):
            remarks.append(Remark(f"called from {site.declaration}", site))
    if isinstance(error, BrokenModuleError):
        remarks += [Remark(each.message, Site(each.span, None)) for each in error.problems[:10]]
    return Report(message, tuple(remarks))
