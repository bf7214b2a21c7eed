"""The operators of TLA+ and of its standard modules."""

import re
from dataclasses import replace
from functools import cache
from typing import Final

from lipari.core.limits import Limits
from lipari.core.nodes import Node, rebuilt
from lipari.core.source import Source, Span
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.parsing.expressions import Expressions
from lipari.notations.pluscal.syntax import Definition

_STANDARD_MODULES: Final = """
    Naturals Integers Reals Sequences FiniteSets Bags TLC TLCExt Randomization RealTime Json Toolbox
    TLAPS NaturalsInduction WellFoundedInduction FiniteSetTheorems SequenceTheorems BagsTheorems
    FunctionTheorems SequencesExtTheorems"""
MODULES: Final = frozenset(_STANDARD_MODULES.split())
# Of these only the commonest operators are here. A file beside the model takes their place.
COMMUNITY_MODULES: Final = ("Functions", "Folds", "FiniteSetsExt", "SequencesExt", "BagsExt")

_SAME_NAME: Final = (
    "= < <= > >= + - * ^ Len Head Tail Append SubSeq Cardinality Permutations ToString"
)
IN_LIBRARY: Final = {
    **{name: name for name in _SAME_NAME.split()},
    "#": "!=",
    "<=>": "=",
    "~": "not",
    syntax.NEGATION: "negate",
    syntax.FUNCTIONS: "Functions",
    "\\cup": "union",
    "SUBSET": "powerset",
    "UNION": "Union",
    "\\o": "Concat",
    "@@": "Merge",
}

ENDLESS_SETS: Final = {"Nat": 0, "Int": 0, "Real": 0, "STRING": 0, "Seq": 1}

_LACKING: Final = """
    TLCGet TLCSet JavaTime Any Infinity / \\cdot RandomSubset RandomSetOfSubsets AssertError
    TLCGetOrDefault TLCGetAndSet Trace CounterExample ToTrace TLCModelValue TLCDefer PickSuccessor
    TLCFP ToJson ToJsonArray ToJsonObject JsonSerialize JsonDeserialize ndJsonSerialize
    ndJsonDeserialize"""
LACKING: Final = frozenset(_LACKING.split())

_DEFINED: Final = r"""
BOOLEAN == {FALSE, TRUE}
S \supseteq T == T \subseteq S
S \subset T == S \subseteq T /\ S # T
S \supset T == T \subset S
key :> value == [k \in {key} |-> value]
Print(shown, value) == value
PrintT(shown) == TRUE
TLCEval(value) == value
TLCNoOp(value) == value
TLCCache(value, key) == value
AssertEq(left, right) == left = right
SortSeq(items, Before(_, _)) ==
  LET sorted[n \in Nat] ==
        IF n = 0 THEN <<>> ELSE
        LET others == sorted[n - 1]
        IN  Append(SelectSeq(others, LAMBDA x : ~Before(items[n], x)), items[n])
              \o SelectSeq(others, LAMBDA x : Before(items[n], x))
  IN  sorted[Len(items)]

EmptyBag == <<>>
IsABag(bag) == \A x \in DOMAIN bag : bag[x] \in Nat \ {0}
BagToSet(bag) == DOMAIN bag
SetToBag(set) == [x \in set |-> 1]
BagIn(item, bag) == item \in DOMAIN bag
CopiesIn(item, bag) == IF BagIn(item, bag) THEN bag[item] ELSE 0
a (+) b == [x \in DOMAIN a \cup DOMAIN b |-> CopiesIn(x, a) + CopiesIn(x, b)]
a (-) b == [x \in {y \in DOMAIN a : a[y] > CopiesIn(y, b)} |-> a[x] - CopiesIn(x, b)]
a \sqsubseteq b == \A x \in DOMAIN a : a[x] <= CopiesIn(x, b)
BagCardinality(bag) == Cardinality(UNION {{x} \X (1 .. bag[x]) : x \in DOMAIN bag})
BagOfAll(F(_), bag) ==
  [y \in {F(x) : x \in DOMAIN bag} |->
     BagCardinality([x \in {z \in DOMAIN bag : F(z) = y} |-> bag[x]])]
BagUnion(bags) ==
  [x \in UNION {DOMAIN bag : bag \in bags} |-> BagCardinality([b \in bags |-> CopiesIn(x, b)])]
SubBag(bag) ==
  LET counts == UNION {1 .. bag[x] : x \in DOMAIN bag}
  IN  {part \in UNION {[S -> counts] : S \in SUBSET DOMAIN bag} : part \sqsubseteq bag}

BagAdd(bag, item) == bag (+) (item :> 1)
BagRemove(bag, item) == bag (-) (item :> 1)
Range(f) == {f[x] : x \in DOMAIN f}
ToSet(items) == Range(items)
Restrict(f, set) == [x \in set |-> f[x]]
IsInjective(f) == Cardinality(Range(f)) = Cardinality(DOMAIN f)
Max(set) == CHOOSE top \in set : \A x \in set : x <= top
Min(set) == CHOOSE low \in set : \A x \in set : low <= x
Quantify(set, Test(_)) == Cardinality({x \in set : Test(x)})
SetToSeq(set) ==
  LET RECURSIVE listed(_)
      listed(rest) ==
        IF rest = {} THEN <<>> ELSE
        LET first == CHOOSE x \in rest : TRUE IN <<first>> \o listed(rest \ {first})
  IN  listed(set)
FoldLeft(F(_, _), start, items) ==
  LET folded[n \in Nat] == IF n = 0 THEN start ELSE F(folded[n - 1], items[n])
  IN  folded[Len(items)]
FoldRight(F(_, _), items, start) == FoldLeft(LAMBDA done, x : F(x, done), start, Reverse(items))
FoldFunction(F(_, _), start, f) == FoldSet(LAMBDA x, done : F(f[x], done), start, DOMAIN f)
FoldSeq(F(_, _), start, items) == FoldFunction(F, start, items)
FoldSet(F(_, _), start, set) == FoldRight(F, SetToSeq(set), start)
SumSet(set) == FoldSet(+, 0, set)
Reverse(items) == [n \in 1 .. Len(items) |-> items[Len(items) + 1 - n]]
Cons(item, items) == <<item>> \o items
Last(items) == items[Len(items)]
Front(items) == SubSeq(items, 1, Len(items) - 1)
Contains(items, item) == item \in Range(items)
Remove(items, item) == SelectSeq(items, LAMBDA x : x # item)
RemoveAt(items, n) == SubSeq(items, 1, n - 1) \o SubSeq(items, n + 1, Len(items))
IsPrefix(start, items) == Len(start) <= Len(items) /\ start = SubSeq(items, 1, Len(start))
BoundedSeq(set, longest) == UNION {[1 .. n -> set] : n \in 0 .. longest}
"""


def parse_definitions(text: str) -> dict[str, Definition]:
    parser = Expressions(Source("", text), 0, Limits())
    return {definition.name: definition for definition in parser.definitions()}


@cache
def defined() -> dict[str, Definition]:
    return parse_definitions(_DEFINED)


@cache
def _texts() -> dict[str, str]:
    """Each starts a line, with its name or with `a sign b`."""
    headed = {text: text.partition(" ==")[0] for text in re.split(r"\n+(?=\S)", _DEFINED.strip())}
    return {
        head.partition("(")[0] if re.fullmatch(r"\w+(\(.*)?", head) else head.split()[1]: text
        for text, head in headed.items()
    }


@cache
def _parsed(text: str) -> Definition:
    return next(iter(parse_definitions(text).values()))


def definition_of(name: str) -> Definition | None:
    """As `defined().get`. Parsing them all would take a tenth of the time to start."""
    return _parsed(_texts()[name]) if name in _texts() else None


def placed(definition: Definition, span: Span) -> Definition:
    """A copy of one of our own definitions, all of which points at the user's line."""

    def place(node: Node) -> Node:
        return replace(rebuilt(node, place), span=span)

    return replace(rebuilt(definition, place), span=span)
