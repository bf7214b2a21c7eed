"""Parses the sections, machines and rules of a `.tasm` file, and goes on after an error."""

from collections.abc import Callable, Container
from typing import Final

from lipari.notations.cursor import END, Item, ParseError
from lipari.notations.timed import syntax
from lipari.notations.timed.expressions import ExpressionParser
from lipari.notations.timed.tokens import HEADINGS

_MACHINES: Final[dict[str, syntax.MachineKind]] = {
    "MAIN MACHINE": "main",
    "SUB MACHINE": "sub",
    "FUNCTION MACHINE": "function",
}
_OF_FUNCTIONS: Final = ("INPUT VARIABLES", "OUTPUT VARIABLE")
_LISTS: Final = ("MONITORED VARIABLES", "CONTROLLED VARIABLES")
_SECTION_ENDS: Final = frozenset((*HEADINGS, END))


class Parser(ExpressionParser):
    def file(self) -> syntax.File:
        file = syntax.File()
        while self.token.kind != END and not self.problems.full:
            start = self.index
            try:
                self._section(file)
            except ParseError as error:
                self.problems.add(error.diagnostic)
                if self.index == start:
                    self.take()
                self._skip_to(())
        return file

    def _section(self, file: syntax.File) -> None:
        heading = self.token.kind
        if heading in _MACHINES:
            machine = syntax.Machine(_MACHINES[heading], self._machine_name())
            file.machines.append(machine)
        elif heading in (*_OF_FUNCTIONS, *_LISTS, "RULES"):
            if not file.machines:
                self.fail("syntax", f"`{heading}:` belongs under a machine: `MAIN MACHINE: Name`.")
            self._machine_section(file.machines[-1])
        elif self.accept("USER-DEFINED TYPES"):
            file.enumerations += self._declarations(self._enumeration)
        elif self.accept("RESOURCES"):
            file.resources += self._declarations(self._quantity)
        elif self.accept("VARIABLES"):
            file.variables += self._declarations(self._variable)
        elif self.accept("INVARIANTS"):
            file.invariants += self._declarations(self._invariant)
        elif not self.accept("ENVIRONMENT"):
            self.refuse("a heading such as `VARIABLES:`, `MAIN MACHINE:` or `RULES:`")

    def _machine_name(self) -> syntax.Name:
        self.take()
        return self.name("the machine's name")

    def _machine_section(self, machine: syntax.Machine) -> None:
        heading = self.token.kind
        if heading in (_LISTS if machine.kind == "function" else _OF_FUNCTIONS):
            self.fail("syntax", f"A {machine.kind} machine has no `{heading}:`.")
        self.take()
        if heading == "RULES":
            machine.rules += self._rules()
        elif heading == "INPUT VARIABLES":
            machine.inputs += self._declarations(self._typed_name, separators=(";", ","))
        elif heading == "OUTPUT VARIABLE":
            machine.outputs += self._declarations(self._typed_name)
        else:
            names = self._declarations(lambda: self.name("a variable"), separators=(";", ","))
            if heading == "MONITORED VARIABLES":
                machine.monitored = [*(machine.monitored or ()), *names]
            else:
                machine.controlled = [*(machine.controlled or ()), *names]

    def _skip_to(self, kinds: Container[str]) -> None:
        self.depth = 0
        while self.token.kind not in kinds and self.token.kind not in _SECTION_ENDS:
            self.take()

    def _declarations(
        self, read: Callable[[], Item], separators: tuple[str, ...] = (";",)
    ) -> list[Item]:
        items = []
        while self.token.kind not in _SECTION_ENDS and not self.problems.full:
            try:
                if self.token.kind not in separators:
                    items.append(read())
                if self.token.kind not in separators and self.token.kind not in _SECTION_ENDS:
                    self.refuse("`;`")
            except ParseError as error:
                self.problems.add(error.diagnostic)
                self._skip_to(separators)
            if self.token.kind in separators:
                self.take()
        return items

    def _enumeration(self) -> syntax.Enumeration:
        first, name = self.token, self.name("the name of a type")
        self.expect(":=", f"after `{name.text}`")
        self.expect("{", "and the type's members")
        members = self.listed(lambda: self.name("a member's name"))
        self.expect("}")
        return syntax.Enumeration(self.since(first.start), name, members)

    def _quantity(self) -> syntax.Quantity:
        first, name = self.token, self.name("the name of a resource")
        self.expect(":=", f"after `{name.text}`")
        if self.accept("["):
            least = self.expression()
            self.expect(",", "between the ends of the interval")
            greatest = self.expression()
            self.expect("]")
        else:
            least = greatest = self.expression()
        return syntax.Quantity(self.since(first.start), name, least, greatest)

    def _typed_name(self) -> syntax.Variable:
        first, kind = self.token, self.name("a type")
        name = self.name(f"a variable's name after the type `{kind.text}`")
        return syntax.Variable(self.since(first.start), kind, name)

    def _variable(self) -> syntax.Variable:
        first, is_constant = self.token, self.accept("const")
        typed = self._typed_name()
        self.expect(":=", f"and the first value of `{typed.name.text}`")
        value = self.expression()
        return syntax.Variable(self.since(first.start), typed.type, typed.name, value, is_constant)

    def _invariant(self) -> syntax.Invariant:
        first, name = self.token, None
        if self.peek().kind == ":":
            name = self.name("the invariant's name")
            self.take()
        condition = self.expression()
        return syntax.Invariant(self.since(first.start), name, condition)

    def _rules(self) -> list[syntax.Rule]:
        rules = []
        while self.token.kind not in _SECTION_ENDS and not self.problems.full:
            start = self.index
            try:
                rules.append(self._rule())
            except ParseError as error:
                self.problems.add(error.diagnostic)
                self.depth = 0
                if self.index == start:
                    self.take()
                while self.token.kind not in _SECTION_ENDS and self.peek().kind != ":":
                    self.take()
        return rules

    def _rule(self) -> syntax.Rule:
        first, label = self.token, self.name("a rule, such as `R1: What it does { … }`")
        self.expect(":", f"after the label `{label.text}`")
        title = self.take().text if self.token.kind == "title" else ""
        self.expect("{", f"to open the rule `{label.text}`")
        annotations = []
        while self.token.kind == "name" and self.peek().kind == ":=":
            annotations.append(self._quantity())
            self.expect(";")
        if self.token.kind not in ("if", "else"):
            self.refuse("`if` or `else`", " Every rule has a guard, if only `if True then`.")
        guard = self.expression() if self.take().kind == "if" else None
        self.expect("then")
        effects = [self._terminated_effect()]
        while not self.accept("}"):
            if self.token.kind in _SECTION_ENDS or self.peek().kind == ":":
                self.fail("unclosed-block", f"The rule `{label.text}` needs its `}}` before this.")
            effects.append(self._terminated_effect())
        return syntax.Rule(
            self.since(first.start), label, title, (*annotations,), guard, (*effects,)
        )

    def _terminated_effect(self) -> syntax.Effect:
        effect = self.effect()
        if self.token.kind != "}":
            self.expect(";")
        return effect
