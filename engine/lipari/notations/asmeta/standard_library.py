"""The functions of StandardLibrary: the forms that each takes, and the operator behind it.

A form is `arguments -> result`. `T` and `U` stand for any domain, the same throughout a form; `N`
gives one form each for Natural, Integer and Real. A name after `by` replaces the operator for that
form. Operators that start with `:` are no single operation, and the lowering spells them out.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Final, NamedTuple

from lipari.notations.asmeta import domains
from lipari.notations.asmeta.domains import ANY, UNDEF, Domain

ORDINALS: Final = tuple("first second third fourth fifth sixth seventh eighth ninth".split())  # noqa: SIM905
_TWO_COMPLEX: Final = "Complex, Complex -> Complex by :complex"
_TWO_NUMBERS: Final = "N, N -> N"
_ORDERED: Final = "N, N -> Boolean; Char, Char -> Boolean; String, String -> Boolean"
_TRUTHS: Final = "Boolean, Boolean -> Boolean"
_SETS: Final = "Powerset(T), Powerset(T) -> Powerset(T)"
_TWO_SETS: Final = "Powerset(T), Powerset(T) -> Boolean"


def _on_collections(form: str, kinds: str = "Powerset Seq Bag") -> str:
    return "; ".join(form.replace("C(", f"{kind}(") for kind in kinds.split())


_FUNCTIONS: Final[dict[str, tuple[str, str]]] = {
    "eq": ("=", "T, T -> Boolean"),
    "neq": ("!=", "T, T -> Boolean"),
    "isDef": (":isDef", "T -> Boolean"),
    "isUndef": (":isUndef", "T -> Boolean"),
    "toString": (":toString", "T -> String"),
    "pre": (":pre", "T -> T"),
    "print": (":print", "; ".join(f"{', '.join(['Any'] * n)} -> Integer" for n in range(1, 11))),
    "plus": (
        "checked+",
        f"{_TWO_NUMBERS}; String, String -> String; N -> N by checked-number; {_TWO_COMPLEX}",
    ),
    "minus": (
        "checked-",
        "Integer, Integer -> Integer; Real, Real -> Real; Integer -> Integer by checkednegate; "
        f"Real -> Real by checkednegate; {_TWO_COMPLEX}; Complex -> Complex by :complex",
    ),
    "mult": ("checked*", f"{_TWO_NUMBERS}; {_TWO_COMPLEX}"),
    "div": ("checked/", f"Real, Real -> Real; {_TWO_COMPLEX}"),
    "pwr": ("checked^", _TWO_NUMBERS),
    "idiv": ("checked-idiv", "Natural, Natural -> Natural; Integer, Integer -> Integer"),
    "mod": ("checked%", _TWO_NUMBERS),
    "abs": ("checked-abs", "N -> N"),
    "min": ("checked-min", _TWO_NUMBERS),
    "max": ("checked-max", _TWO_NUMBERS),
    "lt": ("<", _ORDERED),
    "le": ("<=", _ORDERED),
    "gt": (">", _ORDERED),
    "ge": (">=", _ORDERED),
    "floor": ("checked-floor", "Real -> Integer"),
    "round": ("checked-round", "Real -> Integer"),
    "sqrt": ("checked-sqrt", "Real -> Real"),
    "itor": ("checked-number", "Integer -> Real"),
    "ntor": ("checked-number", "Natural -> Real"),
    "ntoi": ("checked-number", "Natural -> Integer"),
    "iton": ("checked-number", "Integer -> Natural"),
    "rton": ("checked-truncate", "Real -> Natural"),
    "rtoi": ("checked-truncate", "Real -> Integer"),
    "range": (":range", "N, N -> Powerset(N)"),
    "re": (":first", "Complex -> Real"),
    "im": (":second", "Complex -> Real"),
    "norm": ("complex-norm", "Complex -> Complex"),
    "iszero": (":iszero", "Complex -> Boolean"),
    "not": ("not", "Boolean -> Boolean"),
    "and": (":and", _TRUTHS),
    "or": (":or", _TRUTHS),
    "implies": (":implies", _TRUTHS),
    "xor": ("xor", _TRUTHS),
    "iff": ("!xor", _TRUTHS),
    "concat": ("checked+", "String, String -> String"),
    "toUpper": ("standard-upper", "String -> String"),
    "toLower": ("standard-lower", "String -> String"),
    "subString": ("standard-slice", "String, Integer, Integer -> String"),
    "split": ("standard-split", "String, String -> Seq(String)"),
    "toInteger": ("parse-integer", "String -> Integer"),
    "toNatural": (":toNatural", "String -> Natural"),
    "toReal": ("parse-real", "String -> Real"),
    "toComplex": ("parse-complex", "String -> Complex"),
    "toChar": ("standard-char", "String -> Char"),
    "size": (
        "standard-size",
        f"{_on_collections('C(T) -> Integer')}; Map(T, U) -> Integer; String -> Integer",
    ),
    "length": ("standard-size", "Seq(T) -> Integer"),
    "isEmpty": (":isEmpty", _on_collections("C(T) -> Boolean")),
    "notEmpty": ("!:isEmpty", _on_collections("C(T) -> Boolean")),
    "sum": ("standard-sum", _on_collections("C(T) -> T")),
    "contains": (
        "standard-contains",
        f"{_on_collections('C(T), T -> Boolean')}; String, String -> Boolean",
    ),
    "notin": ("!standard-contains", _on_collections("C(T), T -> Boolean")),
    "allin": ("standard-allin", _TWO_SETS),
    "notallin": ("!standard-allin", _TWO_SETS),
    "equality": ("=", _TWO_SETS),
    "count": ("standard-count", _on_collections("C(T), T -> Natural", "Seq Bag")),
    "including": ("standard-including", _on_collections("C(T), T -> C(T)", "Powerset Bag")),
    "excluding": ("standard-excluding", _on_collections("C(T), T -> C(T)")),
    "union": (
        "standard-union",
        f"{_on_collections('C(T), C(T) -> C(T)')}; Powerset(T), Bag(T) -> Bag(T); "
        "Bag(T), Powerset(T) -> Bag(T); Powerset(Any), Powerset(Any) -> Powerset(Any)",
    ),
    "intersection": (
        "standard-intersection",
        _on_collections("C(T), Powerset(T) -> C(T); C(T), Bag(T) -> C(T)", "Powerset Bag"),
    ),
    "difference": ("standard-difference", _SETS),
    "symmetricDifference": ("standard-symmetric-difference", _SETS),
    "asSet": ("standard-as-set", _on_collections("C(T) -> Powerset(T)")),
    "asBag": ("standard-as-bag", _on_collections("C(T) -> Bag(T)")),
    "asSequence": ("standard-as-sequence", _on_collections("C(T) -> Seq(T)")),
    "chooseone": (":chooseone", _on_collections("C(T) -> T")),
    "at": ("standard-at", "Seq(T), Natural -> T; Map(T, U), T -> U; Prod, Natural -> Any"),
    "indexOf": ("standard-index", "Seq(T), T -> Integer; Prod, Any -> Integer"),
    "last": ("standard-last", "Seq(T) -> T"),
    "tail": ("standard-tail", "Seq(T) -> Seq(T)"),
    "append": ("standard-append", "Seq(T), T -> Seq(T)"),
    "prepend": ("standard-prepend", "T, Seq(T) -> Seq(T)"),
    "insertAt": ("standard-insert", "Seq(T), Natural, T -> Seq(T)"),
    "replaceAt": ("standard-replace", "Seq(T), Natural, T -> Seq(T)"),
    "subSequence": ("standard-slice", "Seq(T), Natural, Natural -> Seq(T)"),
    "merge": ("standard-merge", "Map(T, U), Map(T, U) -> Map(T, U)"),
    "assign": ("standard-assign", "Map(T, U), T, U -> Map(T, U)"),
    **{name: (f":{name}", "Prod -> Any") for name in ORDINALS},
    "first": (":first", "Prod -> Any; Seq(T) -> T"),
    "id": ("standard-text", "Agent -> String"),
    "getAgent": (":getAgent", "String -> Agent"),
    "self": (":self", "-> Agent"),
    "result": (":result", "-> Any"),
    "program": (":program", "Agent -> Rule"),
    **{f"currTime{unit}": (":now", "-> Integer") for unit in ("Nanosecs", "Millisecs", "Secs")},
}
NAMES: Final = frozenset(_FUNCTIONS)


class Form(NamedTuple):
    operator: str
    """With `!` in front, its result is negated."""
    parameters: tuple[Domain, ...]
    codomain: Domain


@cache
def forms_of(name: str) -> tuple[Form, ...]:
    operator, written = _FUNCTIONS.get(name, ("", ""))
    forms = []
    for text in filter(None, written.split("; ")):
        shape, _, special = text.partition(" by ")
        for number in ("Natural", "Integer", "Real") if re.search(r"\bN\b", shape) else ("",):
            words = iter(re.findall(r"\w+|[()]", re.sub(r"\bN\b", number, shape)))
            *parameters, codomain = _domains(words)
            forms.append(Form(special or operator, tuple(parameters), codomain))
    return tuple(forms)


def _domains(words: Iterator[str]) -> list[Domain]:
    found: list[Domain] = []
    for word in words:
        if word == ")":
            break
        if word == "(":
            found[-1] = domains.structure(found[-1].kind, *_domains(words))
        elif word in ("T", "U"):
            found.append(Domain("variable", word))
        else:
            found.append(domains.STANDARD.get(word) or Domain(word))
    return found


def fit(form: Form, given: Sequence[Domain]) -> tuple[int, Domain] | None:
    """What it costs to take this form for these arguments, and the domain of the result."""
    bound: dict[str, Domain] = {}
    cost = _total(given, form.parameters, bound)
    if cost is None:
        return None
    ordinal = form.operator[1:]
    if ordinal in ORDINALS and given[0].base.kind == "Prod":
        parts = given[0].base.parts[ORDINALS.index(ordinal) :]
        return (cost, parts[0]) if parts else None
    return cost, _filled(form.codomain, bound)


def _total(
    given: Sequence[Domain], wanted: Sequence[Domain], bound: dict[str, Domain]
) -> int | None:
    if len(given) != len(wanted):
        return None
    costs = [_cost(*pair, bound) for pair in zip(given, wanted, strict=True)]
    return None if None in costs else sum(filter(None, costs))


def _cost(given: Domain, wanted: Domain, bound: dict[str, Domain]) -> int | None:
    if wanted.kind == "variable":
        both = domains.joined(bound.get(wanted.name, UNDEF), given)
        bound[wanted.name] = both or ANY
        # A model's own function for the very domain comes before the library's for all.
        return None if both is None else 5
    if wanted.name or given.base.kind != wanted.kind:
        return domains.distance(given, wanted)
    return _total(given.base.parts, wanted.parts, bound) if wanted.parts else 0


def _filled(domain: Domain, bound: dict[str, Domain]) -> Domain:
    if domain.kind == "variable":
        return bound.get(domain.name, ANY)
    return domain._replace(parts=tuple(_filled(part, bound) for part in domain.parts))
