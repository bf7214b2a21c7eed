"""A whole file. After an error, reading goes on at the next declaration."""

from collections.abc import Callable
from typing import Final

from lipari.notations.asmeta import syntax
from lipari.notations.asmeta.parsing.rules import RuleParser
from lipari.notations.cursor import END, ParseError

_FUNCTION_KINDS: Final = ("static", "derived", "monitored", "controlled", "shared", "out", "local")
_DOMAIN_WORDS: Final = ("domain", "anydomain", "basic", "abstract", "enum")
_RULE_WORDS: Final = ("main", "macro", "turbo", "rule")
_CLAIM_WORDS: Final = ("ctlspec", "ltlspec", "invar", "justice", "fairness", "compassion")
_RESUMING_WORDS: Final = {
    *(kind for kind in _FUNCTION_KINDS if kind != "local"),
    *_DOMAIN_WORDS,
    *_RULE_WORDS,
    *_CLAIM_WORDS,
    *("import", "export", "signature", "definitions", "function", "invariant"),
    *("default", "init", "agent", END),
}


class Parser(RuleParser):
    def module(self) -> syntax.Module:
        module = self._module = syntax.Module(self.source.name)
        self._section = "header"
        self._attempt(self._header)
        while self.token.kind != END and not self.problems.full:
            self._attempt(self._declaration)
        return module

    def alone(self, read: Callable[[], syntax.Phrase]) -> syntax.Phrase | None:
        """One term or rule that somebody has typed."""
        self.effects, self.reads_shown_values = syntax.Effects(), True
        try:
            phrase = read()
            if self.token.kind != END:
                self.refuse("nothing more", self.advice_on_surplus())
        except ParseError as error:
            self.problems.add(error.diagnostic)
            return None
        return phrase

    def _attempt(self, read: Callable[[], None]) -> None:
        start, self.depth, self.effects = self.index, 0, syntax.Effects()
        try:
            read()
        except ParseError as error:
            self.problems.add(error.diagnostic)
            if self.index == start:
                self.take()
            while self.token.kind.lower() not in _RESUMING_WORDS:
                self.take()

    def _header(self) -> None:
        self.accept("asyncr")
        if not (self.accept("asm") or self.accept("module")):
            self.refuse("`asm` or `module`, with which an AsmetaL file begins")
        self.name("the name of the machine", "label")

    def _declaration(self) -> None:
        kind, module = self.token.kind, self._module
        if kind in ("signature", "definitions"):
            self._section = self.take().kind
            self.expect(":", f"after `{kind}`")
        elif kind in ("default", "init"):
            self._section = "init"
            self._initial_state()
        elif self._section == "header":
            self._import_or_export()
        elif self._section == "signature":
            self._heading()
        elif kind in ("domain", "function"):
            in_state = self._section == "init" and module.states
            (module.states[-1] if in_state else module).definitions.append(self._definition())
        elif kind == "agent" and module.states:
            self.take()
            domain = self.domain()
            self.expect(":", "and the program of these agents")
            module.states[-1].programs.append((domain, self.call()))
        elif kind in _RULE_WORDS:
            self._rule_definition()
        elif kind == "invariant" or kind.lower() in _CLAIM_WORDS:
            module.claims.append(self._claim())
        else:
            is_heading = kind in (*_FUNCTION_KINDS, *_DOMAIN_WORDS, "dynamic")
            advice = " Declarations belong under `signature:`." if is_heading else ""
            self.refuse("the next definition", self.advice_on_surplus() or advice)

    def _import_or_export(self) -> None:
        if self.accept("import"):
            path = self.name("the path of a module", "path")
            names = self.enclosed(self.name) if self.token.kind == "(" else None
            self._module.imports.append(syntax.Import(path, names))
        elif self.accept("export"):
            self._module.exports = None if self.accept("*") else self.listed(self.name)
        else:
            self._section = "signature"
            self.refuse("`import`, `export` or `signature:`")

    def _heading(self) -> None:
        self.accept("dynamic")
        kind = self.token.kind
        if kind in _FUNCTION_KINDS:
            self._module.functions.append(self.function_heading(self.take().kind))
        elif kind in _DOMAIN_WORDS:
            self._module.domains.append(self._domain_heading())
        elif kind == "function" or kind in _RULE_WORDS:
            self._section = "definitions"
            self.refuse("`definitions:` after the signature")
        else:
            advice = " Declarations end with no sign." if kind in (";", ",") else ""
            self.refuse("the declaration of a domain or a function", advice)

    def _domain_heading(self) -> syntax.DomainHeading:
        kind = self.take().kind
        if kind not in ("domain", "anydomain"):
            self.expect("domain")
        name = self.name("the name of the domain")
        if kind == "domain":
            self.expect("subsetof", "and the domain of which it is a part")
            return syntax.DomainHeading(name, "subsetof", self.domain())
        if kind != "enum":
            return syntax.DomainHeading(name, kind)
        self.expect("=")
        opening, elements = self.expect("{"), [self.name("an element such as `RED`")]
        while self.accept("|") or self.accept(","):
            elements.append(self.name("an element such as `RED`"))
        self.close("}", opening)
        return syntax.DomainHeading(name, kind, None, tuple(elements))

    def _parameters(self) -> syntax.Parameters:
        def parameter() -> tuple[syntax.Name, syntax.DomainName]:
            variable = self.variable()
            self.expect("in", f"and the domain of `{variable.text}`")
            return variable, self.domain()

        return self.enclosed(parameter) if self.token.kind == "(" else ()

    def _definition(self) -> syntax.Definition:
        word = self.take().kind
        name, parameters = self.name(f"the name of a {word}"), self._parameters()
        self.expect("=")
        return syntax.Definition(word, name, parameters, self.term())

    def _rule_definition(self) -> None:
        if self.token.kind == "main" and self._module.main is not None:
            self.fail("duplicate-declaration", "A machine has one main rule.")
        is_main, is_turbo = self.accept("main"), self.accept("turbo")
        self.accept("macro")
        self.expect("rule")
        if self.token.kind == "name" and not self.token.text.startswith("r_"):
            self.fail("syntax", f"The name of a rule begins with `r_`: `r_{self.token.text}`.")
        name, parameters = self.name("the name of the rule"), self._parameters()
        returns = self.domain() if self.accept("in") else None
        self.expect("=")
        body: syntax.Phrase = syntax.Block(name.span, "skip", ())
        try:
            body = self.rule()
        finally:
            # Even a broken rule is listed in the outline.
            rule = syntax.RuleDefinition(name, is_turbo, parameters, returns, body, self.effects)
            self._module.rules.append(rule)
            if is_main:
                self._module.main = rule

    def _claim(self) -> syntax.Claim:
        word = self.take().kind.lower().replace("fairness", "justice")
        name = None
        if self.token.kind == "name" and self.peek().kind in (":", "over"):
            name = self.take().text
            self.accept(":")
        if word == "compassion":
            self.expect("(")
            trigger = self.term()
            self.expect(",")
            terms = trigger, self.term()
            self.accept(")")
            return syntax.Claim(word, name, terms)
        over: tuple[syntax.Name, ...] = ()
        if word == "invariant" and self.accept("over"):
            over = self.listed(self._constrained)
            self.expect(":", "and the condition")
        return syntax.Claim(word, name, (self.term(),), over)

    def _constrained(self) -> syntax.Name:
        name = self.name("a function, domain or rule")
        if self.token.kind == "(":
            self.enclosed(self.domain)
        return name

    def _initial_state(self) -> None:
        if self.token.kind == "default" and any(each.is_default for each in self._module.states):
            self.take()
            self.fail("duplicate-declaration", "Only one initial state can be the `default`.")
        is_default = self.accept("default")
        self.expect("init")
        name = self.name("the name of the initial state", "label")
        self._module.states.append(syntax.InitialState(name, is_default))
        self.expect(":")
