"""Rules that write to a place or call a rule."""

from lipari.core import modular, rules, terms
from lipari.core.codes import Code
from lipari.core.nodes import Rule, Term, Variable
from lipari.core.rules import Assign, Call
from lipari.core.source import Span
from lipari.core.specification import PROGRAM
from lipari.core.terms import Operation, Read
from lipari.notations.native import surface
from lipari.notations.native.lowering.scopes import Handlers
from lipari.notations.native.lowering.terms import Terms
from lipari.notations.native.surface import Called, EvalName, Invoke, Name
from lipari.values.atoms import truth


class NoPlaceError(Exception):
    """Replaces the rule that is being lowered with `failure`. The problem has been reported."""

    def __init__(self, failure: Rule) -> None:
        self.failure = failure


class Places(Terms):
    def handlers(self) -> Handlers:
        writers: Handlers = {
            Assign: self._assign,
            rules.Edit: self._edit,
            Invoke: self._invoke,
            surface.ListPut: self._put,
            surface.ListTake: self._take,
            modular.Request: self._request,
            modular.WhenDone: self._when_done,
            modular.Answer: self._answer,
        }

        def write(rule: Rule) -> Rule:
            try:
                lowered = writers[type(rule)](rule)
            except NoPlaceError as error:
                return error.failure
            assert isinstance(lowered, Rule)
            return lowered

        return super().handlers() | dict.fromkeys(writers, write)

    def rule(self, rule: Rule) -> Rule:
        lowered: Rule = self.lower(rule)
        return lowered

    def _no_place(self, message: str, span: Span, code: Code = "not-assignable") -> NoPlaceError:
        return NoPlaceError(self.refused(code, message, span))

    def place(self, term: Term) -> Term:
        if isinstance(term, terms.Apply | EvalName):
            return self.term(term)
        if not isinstance(term, Name):
            raise self._no_place("This is a value, not a location.", term.span)
        word = term.name
        if self.means_variable(term):
            if term.arguments or word not in self.variables or self.variables[word].by_name:
                return self.name(term)
            raise self._no_place(f"`{word}` is a variable, and cannot be assigned.", term.span)
        obstacle = self._obstacle(term)
        if obstacle is not None:
            raise self._no_place(f"`{word}` is {obstacle}, and cannot be assigned.", term.span)
        is_known = self.is_declared_term(word) or word == "result"
        if (
            self.settings.undeclared_names == "strict"
            and self.must_be_declared(word)
            and not is_known
        ):
            raise self._no_place(self.not_declared(word), term.name_span, "unknown-name")
        place = self.name(term)
        if not isinstance(place, Read | terms.Result | terms.IsMember):
            raise self._no_place(f"`{word}` is in the library, and cannot be assigned.", term.span)
        return place

    def _obstacle(self, name: Name) -> str | None:
        word, declared = name.name, self.declared
        function = declared.functions.get(word)
        if function is not None:
            return None if function.kind == "controlled" else f"a {function.kind} function"
        if self.is_universe(word):
            return None if len(name.arguments) == 1 else f"a universe, written as `{word}(x)`"
        for what, names in (
            ("a derived function", declared.derived),
            ("a constant", self.constants),
            ("a rule", declared.rules),
            ("an enumeration", declared.enumerations),
            ("a data type", declared.data_types),
        ):
            if word in names:
                return what
        return "in the library" if self.builtin(word) else None

    def _assign(self, rule: Assign) -> Rule:
        is_program = isinstance(rule.place, Name) and rule.place.name == PROGRAM
        value = self._program(rule.value) if is_program and self.lipari else self.term(rule.value)
        return Assign(rule.span, self.place(rule.place), value)

    def _program(self, value: Term) -> Term:
        word = self.global_name(value)
        if word is not None and word in self.declared.rules:
            return terms.RuleReference(value.span, word)
        if word is not None and word[0].isupper() and self.is_free(word):
            return self.refused_term("unknown-rule", self.no_rule(word), value.span)
        return self.term(value)

    def _edit(self, rule: rules.Edit) -> Rule:
        value, word = self.term(rule.value), self.global_name(rule.place)
        if word is not None and self.is_universe(word):
            joins = terms.Literal(rule.span, truth(rule.action == "add"))
            return Assign(rule.span, terms.IsMember(rule.place.span, word, value), joins)
        return rules.Edit(rule.span, rule.action, self.place(rule.place), value)

    def _put(self, rule: surface.ListPut) -> Rule:
        value, place = self.term(rule.value), self.place(rule.place)
        return Assign(rule.span, place, Operation(rule.span, rule.operator, (place, value)))

    def _take(self, rule: surface.ListTake) -> Rule:
        span, place, target = rule.span, self.place(rule.place), self.place(rule.target)
        taken = Assign(span, target, Operation(span, f"taken-{rule.end}", (place,)))
        rest = Assign(span, place, Operation(span, f"without-{rule.end}", (place,)))
        return rules.Parallel(span, (taken, rest))

    def _into(self, places: tuple[Term, ...]) -> tuple[Term, ...]:
        return tuple([self.place(place) for place in places])

    def _request(self, rule: modular.Request) -> Rule:
        return modular.Request(rule.span, self.rebuilt(rule.send), self._into(rule.into))

    def _when_done(self, rule: modular.WhenDone) -> Rule:
        send, body = self.rebuilt(rule.send), self.rule(rule.body)
        return modular.WhenDone(rule.span, send, self._into(rule.into), body)

    def _answer(self, rule: modular.Answer) -> Rule:
        return modular.Answer(rule.span, self.term(rule.request), self._into(rule.into))

    def _invoke(self, rule: Invoke) -> Rule:
        result = None if rule.result is None else self.place(rule.result)
        if result is not None and not self.is_call(rule.target):
            return Assign(rule.span, result, self.term(rule.target))
        return self.call(rule.target, rule, result)

    def is_call(self, source: Term) -> bool:
        """After `←`: a rule to call, and not a value to assign."""
        if isinstance(source, Called) or not self.lipari:
            return True
        if not isinstance(source, Name):
            return False
        if source.name in self.variables and self.variables[source.name].by_name:
            return (self.rule_name, source.name) in self.usage.rule_parameters
        return source.name in self.declared.rules and not self.is_variable(source.name)

    def call(self, target: Term, whole: Rule | Term, result: Term | None) -> Rule:
        if isinstance(target, Called):
            target = target.target
        if isinstance(target, Name):
            return self._named_call(target, whole, result)
        if isinstance(target, terms.Apply):
            return Call(
                whole.span, self.itself(target.target), self.passed(target.arguments), result
            )
        return Call(whole.span, self.term(target), (), result)

    def _named_call(self, name: Name, whole: Rule | Term, result: Term | None) -> Rule:
        word = name.name
        is_rule = word in self.declared.rules
        if self.is_variable(word):
            variable = self.variable(word, name.name_span)
            is_parameter = isinstance(variable, Variable) and variable.binder.by_name
            if self.lipari or is_parameter or not is_rule:
                return Call(whole.span, variable, self.passed(name.arguments), result)
        if is_rule:
            return self.declared_call(name, whole, result)
        arities = self._arities(word)
        if 0 in arities:
            holder = self.name(Name(name.name_span, word, name.name_span))
            return Call(whole.span, holder, self.passed(name.arguments), result)
        if len(name.arguments) in arities:
            return Call(whole.span, self.name(name), (), result)
        self.passed(name.arguments)
        return self.refused("unknown-rule", self.no_rule(word), name.name_span)

    def _arities(self, word: str) -> set[int]:
        """The numbers of arguments with which the function `word` may give a rule."""
        declared = self.declared
        if word in declared.derived:
            return {len(declared.derived[word].parameters)}
        arities = set(self.usage.assigned.get(word, ()))
        if word in declared.functions:
            function = declared.functions[word]
            arities.add(len(function.parameters or function.domain))
        return arities | {1} if word == PROGRAM else arities
