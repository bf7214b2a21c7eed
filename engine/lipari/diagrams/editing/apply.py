"""Finds the change to the text that makes an edit, and reads it back to be sure of it."""

from collections.abc import Iterable
from typing import Final

from lipari.diagrams.blocks import BlockDrawing
from lipari.diagrams.catalogue import USUAL_STYLE, Catalogue, Drawing
from lipari.diagrams.control.drawing import ControlDrawing
from lipari.diagrams.editing import requests
from lipari.diagrams.editing.blocks import BlockEdits
from lipari.diagrams.editing.entries import add_entry
from lipari.diagrams.editing.labels import LabelEdits
from lipari.diagrams.editing.requests import Change, DiagramEdit, EditError
from lipari.diagrams.editing.text import Proposal
from lipari.diagrams.editing.timed_rules import TimedEdits
from lipari.diagrams.editing.transitions import ControlEdits
from lipari.diagrams.model import Model
from lipari.diagrams.modules import ModuleDrawing
from lipari.diagrams.picture import DiagramError, DiagramStyle
from lipari.loading import LoadError, Overlay

_WITHOUT_TYPING: Final = (
    requests.RedirectTransition,
    requests.DeleteTransition,
    requests.RemoveMember,
    requests.MoveMember,
)


def changed_texts(model: Model, changes: Iterable[Change]) -> dict[str, str]:
    texts: dict[str, str] = {}
    for change in sorted(changes, key=lambda each: each.span)[::-1]:
        file, start, end = change.span
        text = texts.get(file, model.sources[file].text)
        texts[file] = text[:start] + change.text + text[end:]
    return texts


def changes_for(
    catalogue: Catalogue, diagram: str, edit: DiagramEdit, style: DiagramStyle = USUAL_STYLE
) -> list[Change]:
    """In the order of the text. Raises `EditError`."""
    model = catalogue.model
    proposal = _proposal(catalogue.drawing(diagram, style), edit)
    problems: list[str | None] = []
    for wording in proposal.wordings:
        if foreign := [each.span.file for each in wording if "://" in each.span.file]:
            raise EditError(f"That is in {foreign[0]}, which is fetched and cannot be changed.")
        loader = Overlay(model.loader, changed_texts(model, wording))
        try:
            after = Catalogue(Model(model.file, loader, model.limits)).drawing(diagram, style)
        except LoadError as error:
            problems.append(str(error))
            continue
        except DiagramError:
            continue
        if proposal.is_right(after):
            return sorted(wording, key=lambda change: change.span)
        problems.append(None)
    is_mistyped = not isinstance(edit, _WITHOUT_TYPING) and problems and all(problems)
    if is_mistyped:
        raise EditError(problems[0] or "")
    raise EditError(proposal.refusal, proposal.span)


def _proposal(drawing: Drawing, edit: DiagramEdit) -> Proposal:
    if isinstance(drawing, ControlDrawing) and isinstance(edit, requests.ControlEdit):
        return _of_control_states(_edits_of(drawing, edit), edit)
    if isinstance(drawing, BlockDrawing) and isinstance(edit, requests.BlockEdit):
        return _of_block(BlockEdits(drawing, edit.block), edit)
    if isinstance(drawing, ModuleDrawing) and isinstance(edit, requests.AddEntry):
        return add_entry(drawing, edit)
    raise EditError("That edit does not suit this kind of diagram.")


def _edits_of(drawing: ControlDrawing, edit: requests.ControlEdit) -> ControlEdits:
    edits = ControlEdits(drawing)
    if edits.layout.is_pluscal:
        if drawing.machine.usage.function != "pc" and not isinstance(edit, requests.SetGuard):
            message = "In PlusCal a diagram can change the labels, but not a variable's values."
            raise EditError(message, edits.anchor)
        return LabelEdits(drawing)
    return TimedEdits(drawing) if edits.specification.timing else edits


def _of_control_states(edits: ControlEdits, edit: requests.ControlEdit) -> Proposal:
    match edit:
        case requests.AddState():
            return edits.add_state(edit)
        case requests.RenameState():
            return edits.rename_state(edit)
        case requests.AddTransition():
            return edits.add_transition(edit)
        case requests.RedirectTransition():
            return edits.redirect(edit)
        case requests.DeleteTransition():
            return edits.delete(edit)
        case requests.SetGuard():
            return edits.set_guard(edit)


def _of_block(edits: BlockEdits, edit: requests.BlockEdit) -> Proposal:
    match edit:
        case requests.AddMember():
            return edits.add(edit)
        case requests.RemoveMember():
            return edits.remove(edit)
        case requests.MoveMember():
            return edits.move(edit)
        case requests.SetClause():
            return edits.set_clause(edit)
