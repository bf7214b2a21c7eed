"""The specifications that take part in a run, and the compiled code of what they declare."""

from collections.abc import Callable
from typing import Any, Protocol

from lipari.compiler.program import Program
from lipari.compiler.unit import Unit, has_first_values
from lipari.core import modular, terms
from lipari.core.diagnostics import Diagnostic
from lipari.core.nodes import Term
from lipari.core.reading import Reading
from lipari.core.source import Source, SourceUnavailableError
from lipari.core.specification import ModuleDeclaration, RuleDeclaration, Specification
from lipari.runtime.store import Store
from lipari.values.atoms import Element, RuleValue, Value
from lipari.values.errors import ModelError
from lipari.values.lists import make_list
from lipari.values.text import brief


class Library(Protocol):
    """Where `fetch from` and `read` get their files."""

    def resolve(self, reference: str, origin: str) -> str: ...

    def text(self, file: str) -> str: ...

    def load(self, file: str) -> Reading:
        """All methods raise `SourceUnavailableError`."""


class BrokenModuleError(ModelError):
    def __init__(self, file: str, problems: list[Diagnostic]) -> None:
        super().__init__(f"{file} does not load: {problems[0].message}")
        self.problems = problems


def _constant(term: Term) -> Value:
    return term.value if isinstance(term, terms.Literal) else None


class Linker:
    def __init__(
        self,
        main: Reading,
        library: Library,
        store: Store,
        *,
        traced: bool,
        earlier: "Linker | None" = None,
    ) -> None:
        self.program: Program = earlier.program if earlier else Program(traced=traced)
        self._compiled_units: dict[str, Unit] = earlier._compiled_units if earlier else {}
        self.sources: dict[str, Source] = {}
        self.may_block = self.may_suspend = self.has_callbacks = self.has_invariants = False
        self.has_memory = False
        self._library, self._store = library, store
        self._units: dict[str, Unit] = {}
        self._files: dict[tuple[str, str], str] = {}
        self._lines: dict[tuple[str, str], Value] = {}
        self._rules: dict[tuple[RuleValue, bool], tuple[Callable[..., None], int]] = {}
        self.main = self._add(main)

    def _add(self, reading: Reading) -> Unit:
        file = reading.specification.file
        unit = self._compiled_units.get(file) or Unit(reading.specification)
        self._units[file] = self._compiled_units[file] = unit
        self.sources.update(reading.sources)
        self.may_suspend |= bool(unit.reach.every(terms.Send))
        self.may_block |= bool(unit.reach.every(modular.Await))
        self.has_callbacks |= bool(unit.reach.every(modular.WhenDone))
        self.has_memory |= bool(unit.reach.every(modular.Control))
        self.has_invariants |= bool(unit.specification.invariants)
        functions = unit.specification.functions.values()
        self._store.with_first_values.update(f.name for f in functions if has_first_values(f))
        return unit

    def unit(self, file: str) -> Unit:
        if file in self._units:
            return self._units[file]
        try:
            reading = self._library.load(file)
        except SourceUnavailableError as error:
            raise ModelError(str(error)) from None
        if reading.has_errors:
            self.sources.update(reading.sources)
            raise BrokenModuleError(file, [d for d in reading.diagnostics if d.severity == "error"])
        return self._add(reading)

    def has_every_file(self) -> bool:
        """Whatever the model goes on to do, the library is not asked again."""
        for unit in self._units.values():
            for fetch in unit.reach.every(terms.Fetch):
                if (_constant(fetch.address), fetch.span.file) not in self._files:
                    return False
            reads = (each for each in unit.reach.every(terms.Environment) if each.kind == "read")
            for read in reads:
                if (_constant(read.arguments[0]), unit.origin_of(read)) not in self._lines:
                    return False
        return True

    def specifications(self) -> list[Specification]:
        return [unit.specification for unit in self._units.values()]

    def uses(self, kind: type) -> bool:
        return any(unit.reach.every(kind) for unit in self._units.values())

    def universe_names(self) -> set[str]:
        return {name for each in self.specifications() for name in each.universes}

    def input_names(self) -> list[tuple[str, str]]:
        """Each monitored function, with the file that declares it."""
        return [
            (specification.file, function.name)
            for specification in self.specifications()
            for function in specification.functions.values()
            if function.kind == "monitored"
        ]

    def unit_at(self, address: Value, origin: str) -> Unit:
        if not isinstance(address, str):
            raise ModelError(f"`fetch from` needs a file name or a URL, not {brief(address)}.")
        if (address, origin) not in self._files:
            try:
                self._files[address, origin] = self._library.resolve(address, origin)
            except SourceUnavailableError as error:
                raise ModelError(str(error)) from None
        return self.unit(self._files[address, origin])

    def lines_of(self, path: Value, origin: str) -> Value:
        """`read(path)`. A file is read once, so that a run sees one text from start to end."""
        if not isinstance(path, str):
            raise ModelError(f"`read` needs the path of a file, not {brief(path)}.")
        if (path, origin) not in self._lines:
            parts = [part for part in path.replace("\\", "/").split("/") if part != "."]
            # A model could send what it reads to any host, as the address of a module.
            if not parts or not all(parts) or ":" in path or any(p[0] == "." for p in parts):
                raise ModelError(
                    f"`read` cannot reach {brief(path)}: it takes a relative path within the "
                    "model's folder, to a file that is not hidden."
                )
            try:
                text = self._library.text(self._library.resolve("/".join([".", *parts]), origin))
            except SourceUnavailableError as error:
                raise ModelError(str(error)) from None
            lines = text.removesuffix("\n").split("\n") if text else []
            self._lines[path, origin] = make_list(lines)
        return self._lines[path, origin]

    def unit_of(self, owner: Element | None) -> Unit:
        return self.unit(owner.module_file) if owner and owner.module_file else self.main

    def module_of(self, instance: Element) -> ModuleDeclaration:
        return self.unit_of(instance).specification.modules[instance.label]

    def rule(self, rule: RuleValue, in_instance: bool) -> tuple[Callable[..., Any], int]:
        """The function of a rule or of a module's body, and the number of its parameters."""
        if (rule, in_instance) not in self._rules:
            unit = self.unit(rule.file)
            specification = unit.specification
            declaration = specification.rules.get(rule.name) or specification.modules[rule.name]
            count = len(declaration.parameters) if isinstance(declaration, RuleDeclaration) else 0
            function = self.program.function(unit, declaration, in_instance)
            self._rules[rule, in_instance] = function, count
        return self._rules[rule, in_instance]
