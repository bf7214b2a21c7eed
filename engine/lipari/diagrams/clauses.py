"""The clauses of `do` and `perform` blocks, in words."""

from typing import Final

from lipari.core.modular import Control
from lipari.diagrams.model import Model
from lipari.diagrams.picture import BlockClauses

_STRATEGIES: Final = {
    "parallel": "in parallel",
    "sequence": "in sequence",
    "stepwise": "stepwise",
    "rulebyrule": "rulebyrule",
    "nested": "step by step",
}
_DO_SELECTIONS: Final = {"all": "all of", "one": "one of", "any": "any of"}
_PERFORM_SELECTIONS: Final = {"one": "single", "any": "any", "nonempty": "any nonempty"}


def keyword(block: Control) -> str:
    if block.strategy == "nested":
        return "step"
    return "do" if block.memory == "place" else "perform"


def clauses_of(model: Model, block: Control) -> BlockClauses:
    reset = model.text(block.reset.span) if block.reset else ""
    strategy, strategies = _STRATEGIES[block.strategy], tuple(_STRATEGIES.values())
    condition = _condition(model, block)
    if block.memory == "place":
        selections = tuple(_DO_SELECTIONS.values())
        selection = _DO_SELECTIONS[block.selection]
        return BlockClauses(condition, strategy, selection, reset, strategies[:3], selections)
    selection = "all"
    if block.selection != "all":
        keeping = "fixed" if block.keeps_selection else "variable"
        selection = f"{_PERFORM_SELECTIONS[block.selection]} {keeping} selection"
    words = _PERFORM_SELECTIONS.values()
    selections = ("all", *(f"{w} {k} selection" for w in words for k in ("variable", "fixed")))
    return BlockClauses(condition, strategy, selection, reset, strategies[:4], selections)


def _condition(model: Model, block: Control) -> str:
    """With the limit of a `perform`, which has both."""
    term = model.text(block.condition.span) if block.condition else ""
    repeat = f"{term} times" if block.repeat == "times" else f"{block.repeat} {term}".strip()
    limit = "" if block.limit == "always" else f"until {block.limit}"
    if block.turns is not None:
        is_do = block.memory == "place"
        limit = "once" if is_do else f"at most {model.text(block.turns.span)} times"
    return " ".join(filter(None, (limit, "" if repeat == "if" else repeat)))
