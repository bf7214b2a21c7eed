"""Rules that bring names into scope, and loops."""

from lipari.core import rules
from lipari.core.nodes import Rule, Term
from lipari.core.terms import Binding, Logical, Range
from lipari.notations.native import surface
from lipari.notations.native.parsing.blocks import Blocks
from lipari.notations.native.parsing.brackets import as_range
from lipari.notations.native.parsing.cursor import CLOSING
from lipari.notations.native.parsing.statements import RuleForms
from lipari.notations.native.surface import Name
from lipari.notations.native.tokens import Token


class BindingRules(Blocks):
    def forms(self) -> RuleForms:
        return super().forms() | {
            **dict.fromkeys(("forall", "∀", "foreach", "choose"), self._ranging),
            "let": self._let_rule,
            "local": self._local,
            "import": self._import,
            "extend": self._extend,
            "while": self._while,
            "iterate": self._iterate,
            "return": self._return,
        }

    def at_do_clause(self, distance: int = 0) -> bool:
        """At a word that can only be part of the heading of a `do` block."""
        token, after = self.peek(distance), self.peek(distance + 1)
        if "DoBlock" not in self.dialect.plugins or (self.lipari and token.first):
            return False
        if token.key in ("all", "one", "any"):
            return after.key == "of"
        if token.key == "stepwise" and after.key == "{":
            return "stepwise" not in self.words
        if token.key in ("once", "forever", "always", "until", "stepwise"):
            return self.after_arguments(self.index + distance).key not in (":=", "<-")
        return token.key == "in"

    def take_do(self, *, optional: bool = False) -> None:
        """The `do` before a body. In `forall … do in sequence` it also opens the body's block."""
        if self.token.key == "do" and not (optional and self.is_fenced(self.token)):
            if not self.at_do_clause(1):
                self.advance()
        elif not optional and not (self.lipari and self.token.first):
            self.expected("`do`")

    def _ranges_and_condition(self) -> tuple[tuple[Range, ...], Term | None]:
        if not self.lipari or self.peek().key != "with":
            return self.ranges(), self.condition()
        # `x with x ∈ S and c`, as the definitions of `forall` and `choose` have it.
        binder = self.binder()
        self.advance()
        condition = self.term()
        conjunctions: list[Logical] = []
        while isinstance(condition, Logical) and condition.connective == "and":
            conjunctions.append(condition)
            condition = condition.left
        found = as_range(condition)
        if found is None or found.binder.name != binder.name:
            message = f"Expected `{binder.name} ∈ …` first, to say what `{binder.name}` can be."
            self.fail("syntax", message, condition.span)
        rest: Term | None = None
        for part in (conjunction.right for conjunction in reversed(conjunctions)):
            rest = (
                Logical(rest.span._replace(end=part.span.end), "and", rest, part) if rest else part
            )
        return (Range(found.span, binder, found.domain, found.subsets),), rest

    def _ranging(self, first: Token) -> Rule:
        ranges, condition = self._ranges_and_condition()
        self.take_do()
        inline = not self.token.first
        body = self.branch(first)
        otherwise = (
            self.body(first) if self.take_alternative("ifnone", first, inline=inline) else None
        )
        self.finish(first, "endforall" if first.key == "∀" else f"end{first.key}", after_do=True)
        if first.key == "choose":
            return rules.Choose(self.since(first), ranges, condition, body, otherwise)
        in_sequence = first.key == "foreach"
        return rules.Forall(self.since(first), ranges, condition, body, otherwise, in_sequence)

    def _let_rule(self, first: Token) -> Rule:
        """In `let [a = t, b = u]` each binding sees those before it."""
        bracket = self.advance() if self.token.key in ("[", "{") else None
        by_arrow = self.peek().key == "<-"
        in_turn = bracket is not None and bracket.key == "["
        binding = self._arrow_binding if by_arrow else self._value_binding
        bindings = self.nested(binding) if in_turn else self.separated(binding)
        if bracket is not None:
            self.close(bracket, CLOSING[bracket.key])
        self.expect("in")
        rule = self.body(first, flush="rest")
        self.finish(first, "endlet")
        for group in [(each,) for each in reversed(bindings)] if in_turn else [bindings]:
            self.check_distinct(tuple(each.binder for each in group))
            rule = (surface.LetArrow if by_arrow else rules.Let)(self.since(first), group, rule)
        return rule

    def _value_binding(self) -> Binding:
        binding = self.binding()
        match binding.value:
            case Name(name="new", arguments=(Name() as universe,)):
                self.mentions.universes.append(universe)
        return binding

    def _arrow_binding(self) -> Binding:
        first = self.token
        binder = self.binder()
        self.expect("<-")
        outer, self.in_ends_term = self.in_ends_term, True
        source = self.arrow_source()
        self.in_ends_term = outer
        return Binding(self.since(first), binder, source)

    def _local(self, first: Token) -> Rule:
        starts: list[Rule] = []

        def function() -> str:
            self.take("local")
            token = self.name("the name of a function")
            if self.take(":="):
                value = self.term_before_in()
                place = Name(self.span_of(token), token.key, self.span_of(token))
                starts.append(rules.Assign(self.since(token), place, value))
            elif self.token.key == "[" and not self.token.first:
                bracket = self.advance()
                starts.extend(self.members(bracket))
                self.close(bracket, "]")
            return token.key

        functions = self.separated(function)
        self.mentions.locals.extend(functions)
        start = self.block(first, starts) if starts else None
        if not self.take("in") and not self.lipari:
            self.expected("`in`")
        body = self.body(first, flush="rest")
        self.finish(first, "endlocal")
        return rules.Local(self.since(first), functions, start, body)

    def _import(self, first: Token) -> Rule:
        binders = self.separated(self.binder)
        self.check_distinct(binders)
        self.take_do()
        body = self.body(first)
        self.finish(first, "endimport", after_do=True)
        return rules.Import(self.since(first), binders, None, body)

    def _extend(self, first: Token) -> Rule:
        universe = self.term()
        if isinstance(universe, Name):
            self.mentions.universes.append(universe)
        self.expect("with")
        binders = self.separated(self.binder)
        self.check_distinct(binders)
        self.take_do()
        body = self.body(first)
        self.finish(first, "endextend", after_do=True)
        return surface.Extend(self.since(first), universe, binders, body)

    def _while(self, first: Token) -> Rule:
        condition = self.term()
        self.take_do(optional=True)
        body = self.body(first)
        self.finish(first, "endwhile", after_do=True)
        return rules.Iterate(self.since(first), condition, body)

    def _iterate(self, first: Token) -> Rule:
        body = self.body(first)
        self.finish(first, "enditerate")
        return rules.Iterate(self.since(first), None, body)

    def _return(self, first: Token) -> Rule:
        """As a rule, `return t in R` makes that term the result."""
        value = self.return_term(first)
        span = self.span_of(first)
        return rules.Assign(value.span, self.assigned(Name(span, "result", span)), value)
