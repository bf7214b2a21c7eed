"""The `choose` rules of a model, as `pick` names them."""

from collections.abc import Collection

from lipari.core import rules, terms
from lipari.core.nodes import descendants
from lipari.core.specification import Specification, written_name
from lipari.notations import reader
from lipari.notations.typography import composed


class ChooseRules:
    def __init__(self, specification: Specification) -> None:
        self._specification = specification
        self._named: dict[str, Collection[str]] = {}
        self.owners: dict[rules.Choose, str] = {
            node: name
            for name, declaration in (*specification.rules.items(), *specification.modules.items())
            for node in descendants(declaration)
            if isinstance(node, rules.Choose)
        }

    def binding(self, variable: str, rule: str | None) -> list[tuple[rules.Choose, int]]:
        """Each `choose` with a variable of that name, and which of its variables that is."""
        wanted = None if rule is None else self._rules_named(rule)
        return [
            (node, index)
            for node, owner in self.owners.items()
            for index, each in enumerate(node.ranges)
            if each.binder.name.lstrip("$") == variable.lstrip("$")
            and (wanted is None or owner in wanted)
        ]

    def _rules_named(self, text: str) -> Collection[str]:
        """Among overloaded rules, `r_put(Integer)` names one as it does in a rule value."""
        if text not in self._named:
            name = composed(text.partition("(")[0].strip())
            every = (*self._specification.rules, *self._specification.modules)
            alike = [each for each in every if written_name(each) == name]
            value = reader.read_term(f"<<{text}>>", self._specification)[0] if alike[1:] else None
            self._named[text] = [value.name] if isinstance(value, terms.RuleReference) else alike
        return self._named[text]
