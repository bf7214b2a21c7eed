"""What a name means in a term."""

from abc import abstractmethod
from collections.abc import Collection

from lipari.core import terms
from lipari.core.nodes import Rule, Term
from lipari.core.rules import Call
from lipari.core.terms import FunctionReference, Operation, Read, RuleReference, TypeName
from lipari.library.kinds import BUILTIN_TYPES
from lipari.notations.native.lowering.scopes import Handlers, Scopes
from lipari.notations.native.slips import rule_advice
from lipari.notations.native.surface import Name
from lipari.notations.problems import counted
from lipari.values.atoms import Constant, TypeValue
from lipari.values.lists import make_list
from lipari.values.sets import make_set


def wrong_arity(name: Name, arities: Collection[int]) -> str:
    *others, last = sorted(arities)
    takes = "".join(f"{count} or " for count in others) + counted(last, "argument")
    return f"`{name.name}` takes {takes}, but is given {len(name.arguments) or 'none'}."


class Names(Scopes):
    # Whether `result` is one of the `into` names of the entry being served.
    result_is_entry_result = False

    def handlers(self) -> Handlers:
        return super().handlers() | {
            Name: self.name,
            FunctionReference: self._reference,
            RuleReference: self._rule_reference,
        }

    @abstractmethod
    def library(self, name: Name) -> Term | None:
        """What it means if the model does not declare it, and it is built in."""

    def means_variable(self, name: Name) -> bool:
        """In CoreASM `f(x)` is the function `f`, even where a `let` has bound that name."""
        if not self.is_variable(name.name):
            return False
        binder = self.variables.get(name.name)
        if self.lipari or not name.arguments or binder is None or binder.by_name:
            return True
        arities = self.usage.assigned.get(name.name, ())
        is_function = len(name.arguments) in arities or self.is_declared_term(name.name)
        return not is_function and self.builtin(name.name) is None

    def name(self, name: Name) -> Term:
        word, span, declared = name.name, name.span, self.declared
        if self.means_variable(name):
            if not name.arguments:
                return self.variable(word, span)
            return terms.Apply(
                span, self.variable(word, name.name_span), self.terms(name.arguments)
            )
        if self.is_function(word):
            return self.read(name)
        # A tag or agent may share its name with a rule or function. Arguments tell them apart.
        if word in self.constants and not name.applied:
            return terms.Literal(span, Constant(word))
        if word in self.constants and word in declared.rules:
            return self._rule_as_term(name)
        if word in declared.derived:
            return self._derived(name)
        if self.is_declared_term(word):
            return self._constant_or_type(name)
        if word in declared.rules:
            return self._rule_as_term(name)
        if word == "result" and "TurboASM" in self.dialect.plugins:
            if self.result_is_entry_result:
                return self.read(name)
            return terms.Result(span, self.terms(name.arguments))
        return self.library(name) or self._undeclared(name)

    def read(self, name: Name) -> Read:
        return Read(name.span, name.name, self.terms(name.arguments))

    def _derived(self, name: Name) -> Term:
        arity = len(self.declared.derived[name.name].parameters)
        if len(name.arguments) == arity:
            return terms.Derived(name.span, name.name, self.terms(name.arguments))
        self.refused("wrong-arity", wrong_arity(name, [arity]), name.span)
        # CoreASM gives `undef`, and goes on.
        return terms.Literal(name.span, None)

    def _constant_or_type(self, name: Name) -> Term:
        word, span = name.name, name.span
        if len(name.arguments) == 1:
            test = self.membership(
                name.arguments[0], Name(name.name_span, word, name.name_span), name
            )
            if test is not None:
                return test
        if word in self.constants:
            if not name.arguments:
                return terms.Literal(span, Constant(word))
            advice = (
                f" A value with this tag is written `[{word}, …]`." if word in self.tags else ""
            )
            self.refused("wrong-arity", wrong_arity(name, [0]) + advice, span)
            return terms.Literal(span, None)
        if name.arguments:
            return self.refused_term("wrong-arity", wrong_arity(name, [1]), span)
        if self.is_universe(word):
            return terms.Members(span, word)
        if word in self.declared.enumerations:
            members = self.declared.enumerations[word].members
            return terms.Literal(span, make_set(map(Constant, members)))
        message = f"The data type `{word}` is no value. Test for it with `x ∈ {word}`."
        return self.refused_term("not-a-value", message, span)

    def global_name(self, term: Term) -> str | None:
        """The name that `term` is, if it has no arguments and is no variable."""
        if isinstance(term, Name) and not term.arguments and not self.is_variable(term.name):
            return term.name
        return None

    def membership(self, element: Term, kind: Term, whole: Term) -> Term | None:
        """`element ∈ kind`, if `kind` names a type."""
        word, span = self.global_name(kind), whole.span
        if word is None:
            return None
        if self.is_universe(word):
            return terms.IsMember(span, word, self.term(element))
        if word in self.declared.data_types:
            return terms.HasType(span, self.term(element), TypeName(kind.span, word))
        if word in self.declared.enumerations:
            return Operation(span, "memberof", (self.term(element), self.domain(kind)))
        return None

    def domain(self, term: Term) -> Term:
        """A term whose members are asked for. An enumeration then keeps its order."""
        word = self.global_name(term)
        if word is None:
            return self.term(term)
        if word in self.declared.enumerations:
            members = self.declared.enumerations[word].members
            return terms.Literal(term.span, make_list(map(Constant, members)))
        is_type = self.lipari and word[0].isupper() and word.upper() in BUILTIN_TYPES
        if is_type and self.is_free(word):
            return terms.Literal(term.span, TypeValue(word.upper()))
        return self.term(term)

    def _rule_as_term(self, name: Name) -> Term:
        rule = self.declared.rules[name.name]
        if not self.lipari and name.arguments:
            message = f"`{name.name}` is a rule. For its result, write `x <- {name.name}(…)`."
            return self.refused_term("not-a-value", message, name.span)
        has_result = rule.is_abstract or name.name in self.usage.with_result
        if not self.lipari or not (name.applied or (has_result and not rule.parameters)):
            return RuleReference(name.span, name.name)
        return terms.ResultOf(name.span, self.declared_call(name, name, None))

    def declared_call(self, name: Name, whole: Term | Rule, result: Term | None) -> Rule:
        arity = len(self.declared.rules[name.name].parameters)
        arguments = self.passed(name.arguments)
        if len(arguments) != arity:
            return self.refused("wrong-arity", wrong_arity(name, [arity]), name.span)
        return Call(whole.span, name.name, arguments, result)

    def passed(self, arguments: tuple[Term, ...]) -> tuple[Term, ...]:
        return tuple([self.itself(argument) for argument in arguments])

    def itself(self, term: Term) -> Term:
        """A term where a bare name of a rule or function stands for that, not for a call of it."""
        word = self.global_name(term)
        if word is None or word in self.constants or (isinstance(term, Name) and term.applied):
            return self.term(term)
        if word in self.declared.derived and self.declared.derived[word].parameters:
            return FunctionReference(term.span, word)
        if self.is_declared_term(word):
            return self.term(term)
        if word in self.declared.rules:
            return RuleReference(term.span, word)
        builtin = self.builtin(word)
        # `Head` is more likely a constant than the operator of TLA+, which `@Head` still gives.
        if builtin is not None and 0 not in builtin.arities and not word[:2].istitle():
            return FunctionReference(term.span, word)
        return self.term(term)

    def shown(self, term: Term) -> Term:
        """A term that becomes text. CoreASM prints a universe like a list."""
        if self.lipari or self.global_name(term) is None:
            return self.term(term)
        value = self.domain(term)
        return Operation(term.span, "toList", (value,)) if type(value) is terms.Members else value

    def _undeclared(self, name: Name) -> Term:
        word = name.name
        if self.lipari and word[0].isupper() and not self.usage.is_location(word):
            if not name.arguments:
                return terms.Literal(name.span, Constant(word))
            known = (*self.declared.rules, *self.declared.derived, *self.declared.functions)
            message = (
                f"There is no rule or function `{word}`.{self.problems.suggestion(word, known)}"
            )
            return self.refused_term("unknown-rule", message, name.name_span)
        if self.must_be_declared(word):
            if self.settings.undeclared_names == "strict":
                return self.refused_term("unknown-name", self.not_declared(word), name.name_span)
            self.problems.report("unknown-name", self.not_declared(word), name.name_span, "warning")
        return self.read(name)

    def must_be_declared(self, word: str) -> bool:
        return self.settings.undeclared_names != "off" and word not in self.usage.locals

    def not_declared(self, word: str) -> str:
        known = (*self.declared.functions, *self.declared.derived, *self.variables, *self.constants)
        hint = self.problems.suggestion(word, known)
        return f"`{word}` is not declared, which the option NoUndefinedId asks for.{hint}"

    def _reference(self, reference: FunctionReference) -> Term:
        word, span = reference.name, reference.span
        if word in self.declared.rules:
            return RuleReference(span, word)
        if word in self.variables and self.variables[word].by_name:
            return self.variable(word, span)
        if word in self.declared.enumerations or word in BUILTIN_TYPES:
            return self.term(Name(span, word, span))
        if self.is_declared_term(word) or self.usage.is_location(word) or self.builtin(word):
            return reference
        if self.lipari and not word[0].isupper():
            return reference
        # CoreASM gives `undef`, and goes on.
        self.refused("unknown-rule", self.no_rule(word), span)
        return terms.Literal(span, None)

    def _rule_reference(self, reference: RuleReference) -> Term:
        if reference.name in self.declared.rules:
            return reference
        self.refused("unknown-rule", self.no_rule(reference.name), reference.span)
        return terms.Literal(reference.span, None)

    def no_rule(self, word: str) -> str:
        hint = "" if self.lipari else self.dialect.missing_use(word)
        hint = hint or rule_advice(word, self.dialect.habits)
        if not hint:
            keywords = ("halt", "skip", "print") if self.lipari else ()
            hint = self.problems.suggestion(word, (*self.declared.rules, *keywords))
        return f"There is no rule `{word}`.{hint}"
