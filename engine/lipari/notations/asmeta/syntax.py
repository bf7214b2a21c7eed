"""AsmetaL as it is written, before names are resolved and domains checked."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from lipari.core.source import Span
from lipari.core.terms import CollectionKind
from lipari.values.atoms import Value


class Name(NamedTuple):
    span: Span
    text: str


class DomainName(NamedTuple):
    """`Door`, or with `parts`, a structured domain such as `Seq(Door)`."""

    span: Span
    name: str
    parts: tuple["DomainName", ...] = ()


class Literal(NamedTuple):
    span: Span
    value: Value
    domain: str


class Use(NamedTuple):
    """A variable, an element, a domain, or a function with its arguments. `a + b` is `plus`."""

    span: Span
    name: Name
    arguments: tuple["Term", ...] = ()
    sign: str | None = None


class Bracketed(NamedTuple):
    """A tuple, or one term in parentheses."""

    span: Span
    items: tuple["Term", ...]


class Listing(NamedTuple):
    """For a map, `items` has keys and values in turn; for a range, its ends and any stride."""

    span: Span
    kind: CollectionKind
    items: tuple["Term", ...]
    is_range: bool = False


class Bound(NamedTuple):
    """`$x in term`, or in a `let`, `$x = term`."""

    variable: Name
    term: "Term"


class Comprehension(NamedTuple):
    span: Span
    kind: CollectionKind
    ranges: tuple[Bound, ...]
    guard: "Term | None"
    items: tuple["Term", ...]


class Quantified(NamedTuple):
    span: Span
    quantifier: str
    """`forall`, `exists` or `unique`."""
    ranges: tuple[Bound, ...]
    guard: "Term | None"


class RuleValue(NamedTuple):
    span: Span
    name: Name
    domains: tuple[DomainName, ...]


class If(NamedTuple):
    """It is a term or a rule as its branches are. So are `Switch` and `Let`."""

    span: Span
    guard: "Term"
    then: "Phrase"
    otherwise: "Phrase | None"


class Switch(NamedTuple):
    span: Span
    subject: "Term"
    cases: tuple[tuple["Term", "Phrase"], ...]
    otherwise: "Phrase | None"


class Let(NamedTuple):
    span: Span
    bindings: tuple[Bound, ...]
    body: "Phrase"


class Block(NamedTuple):
    span: Span
    word: str
    """`skip`, `par`, `seq` or `iterate`."""
    members: tuple["Phrase", ...]


class Update(NamedTuple):
    span: Span
    place: Use
    value: "Term"


class Binding(NamedTuple):
    """`forall` or `choose`."""

    span: Span
    word: str
    ranges: tuple[Bound, ...]
    guard: "Term | None"
    body: "Phrase"
    otherwise: "Phrase | None"


class Extend(NamedTuple):
    span: Span
    domain: DomainName
    variables: tuple[Name, ...]
    body: "Phrase"


class While(NamedTuple):
    span: Span
    guard: "Term"
    body: "Phrase"


class Call(NamedTuple):
    """Of a declared rule, or of the rule that a term gives."""

    span: Span
    callee: Name | Use
    arguments: tuple["Term", ...]
    result: Use | None = None


class FunctionHeading(NamedTuple):
    name: Name
    kind: str
    domain: DomainName | None
    codomain: DomainName


class LocalState(NamedTuple):
    span: Span
    functions: tuple[tuple[FunctionHeading, "Phrase"], ...]
    body: "Phrase"


class Try(NamedTuple):
    span: Span
    body: "Phrase"
    places: tuple[Use, ...]
    handler: "Phrase"


Term: TypeAlias = (
    Literal
    | Use
    | DomainName
    | Bracketed
    | Listing
    | Comprehension
    | Quantified
    | RuleValue
    | If
    | Switch
    | Let
)
Phrase: TypeAlias = Term | Block | Update | Binding | Extend | While | Call | LocalState | Try
Parameters: TypeAlias = tuple[tuple[Name, DomainName], ...]


class DomainHeading(NamedTuple):
    name: Name
    kind: str
    """`anydomain`, `basic`, `abstract`, `enum` or `subsetof`."""
    parent: DomainName | None = None
    elements: tuple[Name, ...] = ()


class Definition(NamedTuple):
    """Of a function or a domain, or of its initial value."""

    word: str
    name: Name
    parameters: Parameters
    body: Term


@dataclass
class Effects:
    """What a rule does with its variables, which decides how they are lowered."""

    assigned: set[str] = field(default_factory=set)
    calls: list[Call] = field(default_factory=list)
    has_result: bool = False


class RuleDefinition(NamedTuple):
    name: Name
    is_turbo: bool
    parameters: Parameters
    returns: DomainName | None
    body: Phrase
    effects: Effects


class Claim(NamedTuple):
    word: str
    """`invariant`, `ctlspec`, `ltlspec`, `invar`, `justice` or `compassion`."""
    name: str | None
    terms: tuple[Term, ...]
    over: tuple[Name, ...] = ()


class Import(NamedTuple):
    path: Name
    names: tuple[Name, ...] | None


@dataclass
class InitialState:
    name: Name
    is_default: bool
    definitions: list[Definition] = field(default_factory=list)
    programs: list[tuple[DomainName, Call]] = field(default_factory=list)


@dataclass(eq=False)
class Module:
    file: str
    imports: list[Import] = field(default_factory=list)
    exports: tuple[Name, ...] | None = None
    """None for `export *`, and where nothing is said."""
    domains: list[DomainHeading] = field(default_factory=list)
    functions: list[FunctionHeading] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    rules: list[RuleDefinition] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    main: RuleDefinition | None = None
    states: list[InitialState] = field(default_factory=list)
    imported: list[tuple[Import, "Module"]] = field(default_factory=list)
