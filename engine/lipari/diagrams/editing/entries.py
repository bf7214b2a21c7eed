"""Adding an entry to a module."""

import re
from collections.abc import Iterator

from lipari.core.specification import ModuleDeclaration
from lipari.diagrams.catalogue import Drawing
from lipari.diagrams.editing.requests import AddEntry, EditError
from lipari.diagrams.editing.text import INDENT, Layout, Proposal, Wording, inserted, one_line
from lipari.diagrams.model import Machine
from lipari.diagrams.modules import ModuleDrawing, signature


def _module(drawing: Drawing, identity: str) -> tuple[Machine, ModuleDeclaration] | None:
    for party in drawing.parties if isinstance(drawing, ModuleDrawing) else ():
        if party.id == identity and party.machine and party.machine.module:
            return party.machine, party.machine.module
    return None


def add_entry(drawing: ModuleDrawing, edit: AddEntry) -> Proposal:
    found = _module(drawing, edit.module)
    if found is None:
        raise EditError("The text of that module is not in this project.")
    machine, module = found
    entry = one_line(edit.entry, "the entry").removeprefix("entry ").strip()
    layout, file = Layout(drawing.model, machine), module.span.file
    last = module.entries[-1].span if module.entries else module.span
    text = drawing.model.bare(file)

    def wordings() -> Iterator[Wording]:
        body = re.compile(r"\bdo\b").search(text, last.end)
        end = len(text[: body.start() if body else last.end].rstrip())
        heading = last._replace(end=end)
        if layout.ends_line(heading):
            indent = layout.indent(last) + ("" if module.entries else INDENT)
            yield [layout.below(heading, [f"entry {entry}"], indent)]
        yield [inserted(file, end, f" entry {entry}")]

    def is_right(after: Drawing) -> bool:
        _, changed = _module(after, edit.module) or found
        written = [re.sub(r"\s|\(\)", "", signature(each)) for each in changed.entries]
        expected = [
            re.sub(r"\s|\(\)", "", each) for each in (*map(signature, module.entries), entry)
        ]
        return written == expected and repr(changed.body) == repr(module.body)

    return Proposal(wordings(), is_right, module.span, "An entry is written `name(x, y) into z`.")
