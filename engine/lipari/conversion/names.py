"""Names that mean in a `.lip` file what they meant in the tree."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Final

from lipari.core import terms
from lipari.core.nodes import Binder, descendants
from lipari.core.specification import AGENTS, PROGRAM, Specification
from lipari.notations.native.dialect import LIPARI
from lipari.notations.native.lowering.claims import TEMPORAL_WORDS
from lipari.values.atoms import Constant, TypeValue

_SPECIAL: Final = (AGENTS, PROGRAM, "Main", "ELEMENT", "result", "new", "lazy", "_")
_KEYWORDS: Final = frozenset((*LIPARI.words, *LIPARI.reserved, *TEMPORAL_WORDS, *_SPECIAL))


class Names:
    """A name that is a keyword, or is taken, gets `_` at its end."""

    def __init__(self, specification: Specification) -> None:
        nodes = [node for each in specification.declarations() for node in descendants(each)]
        values = [node.value for node in nodes if isinstance(node, terms.Literal)]
        self._taken = {node.operator for node in nodes if isinstance(node, terms.Operation)}
        self._taken |= _KEYWORDS | {each.name for each in values if isinstance(each, TypeValue)}
        constants = sorted({each.name for each in values if isinstance(each, Constant)})
        self.constants = {name: self.fresh(name) for name in constants}
        declared = (*specification.functions, *specification.derived, *specification.rules)
        self.declared = {name: self.fresh(name) for name in declared}
        self.variables: dict[Binder, str] = {}

    def fresh(self, name: str) -> str:
        name = spellable(name)
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    @contextmanager
    def binding(self, binders: Iterable[Binder]) -> Iterator[list[str]]:
        own = {binder: self.fresh(binder.name) for binder in binders}
        outer, self.variables = self.variables, self.variables | own
        yield list(own.values())
        self.variables = outer
        self._taken.difference_update(own.values())


def spellable(name: str) -> str:
    name = "".join(letter if letter.isalnum() else "_" for letter in name)
    return f"_{name}" if name[0].isdigit() else f"{name}_" if name in _KEYWORDS else name
