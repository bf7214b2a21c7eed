"""Which parts of a program may read or write the control location. The rest is not looked into."""

from lipari.core import rules, terms
from lipari.core.nodes import Node, Term, Variable, children, descendants
from lipari.diagrams.control.knowledge import Closure, Knowledge, Scope
from lipari.diagrams.model import Machine


class Relevance:
    def __init__(self, machine: Machine, knowledge: Knowledge) -> None:
        self._machine, self._knowledge = machine, knowledge
        self._touches: dict[Node, bool] = {}
        declarations = machine.specification.declarations()
        direct = {each for each in declarations if any(map(self._names, descendants(each)))}
        self.naming = direct | {
            each for each in declarations if not direct.isdisjoint(machine.reach.declarations(each))
        }
        """The declarations that name the function, or call one that does."""

    def _names(self, node: Node) -> bool:
        if isinstance(node, rules.Assign) and isinstance(node.place, terms.Apply):
            return self._knowledge.is_passed_around
        if isinstance(node, terms.FunctionReference):
            return node.name == self._knowledge.function
        return isinstance(node, terms.Read) and node.function == self._knowledge.function

    def _leads_there(self, node: Node) -> bool:
        if isinstance(node, terms.RuleReference):
            return self._machine.specification.rules[node.name] in self.naming
        if isinstance(node, rules.Call | terms.Derived):
            return not self.naming.isdisjoint(self._machine.reach.callees(node))
        return self._names(node)

    def touches(self, node: Node) -> bool:
        """For any arguments that the rule around it may have."""
        if node not in self._touches:
            self._touches[node] = (
                isinstance(node, terms.Result)
                or (isinstance(node, Variable) and node.binder.by_name)
                or self._leads_there(node)
                or any(self.touches(child) for child in children(node))
            )
        return self._touches[node]

    def matters(self, call: rules.Call, callee: Node, scope: Scope) -> bool:
        given = (*call.arguments, call.result or terms.Result(call.span))
        return callee in self.naming or any(self._stands_for_it(each, scope) for each in given)

    def _stands_for_it(self, term: Term, scope: Scope) -> bool:
        for node in descendants(term):
            self._knowledge.work()
            meant = scope.bound.get(node.binder) if isinstance(node, Variable) else None
            meant = scope.result if isinstance(node, terms.Result) else meant
            if (
                self._stands_for_it(*meant)
                if isinstance(meant, Closure)
                else self._leads_there(node)
            ):
                return True
        return False
