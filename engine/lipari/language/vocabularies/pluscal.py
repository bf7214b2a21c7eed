"""The vocabularies of PlusCal, with the TLA+ around it, and of its configurations."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Final

from lipari.language.answers import Signature, Suggestion
from lipari.language.text import Piece
from lipari.language.vocabularies import signs
from lipari.language.vocabularies.vocabulary import Paths, Vocabulary, explained, snippets
from lipari.notations.pluscal.lowering import standard
from lipari.notations.pluscal.parsing.modules import ALGORITHM, HEADER, without_translation
from lipari.notations.pluscal.tokens import tokenize
from lipari.notations.typography import plain

_IN_MODULES: Final = explained("""
MODULE: Starts a module, and names it.
EXTENDS: Takes over the declarations and definitions of other modules.
INSTANCE WITH: Takes over another module's definitions, with its constants and variables replaced.
CONSTANT CONSTANTS: Declares names that get their values from the `.cfg` file.
VARIABLE VARIABLES: Declares variables of the module. An algorithm declares its own.
ASSUME ASSUMPTION: A condition on the constants, which is checked before the run.
RECURSIVE: Announces an operator that uses itself.
LOCAL: Keeps a definition from the modules that extend this one.
THEOREM LEMMA: A claim to be proved. Lipari passes over it.
IF THEN ELSE: One of two values, by a condition.
CASE OTHER: The value after the first condition that is true.
LET IN: Names values and operators for an expression.
LAMBDA: An operator without a name, to pass as an argument.
CHOOSE: A member that meets the condition, and always the same one.
DOMAIN: The set on which a function is defined.
EXCEPT: A function like this one, but for the given arguments. `@` is the old value.
SUBSET: The set of all subsets.
UNION: The members of all the sets in a set.
UNCHANGED: The step leaves these variables as they are.
ENABLED: Whether the action can take a step.
TRUE FALSE: A truth value.
algorithm: Starts the algorithm, inside a comment.
variable variables: Declares variables, each with its first value, or with a set of first values.
define: Definitions that may read the algorithm's variables.
macro: Statements that are written out wherever the macro is called. They hold no label.
procedure: Statements with labels of their own, entered by `call`.
process: One process, or with a set one for each member. A step moves one of them.
fair: A process that can move from some point on does so. With `+`, also if it can again and again.
begin end: The bounds of a body, in the syntax without braces.
if then elsif else: Runs statements by a condition.
while do: Repeats statements. Each round starts a step, so it needs a label.
either or: Runs any one of the branches that is not blocked.
with: Names a value, or any one member of a set, for the statements inside.
await when: The step can be taken only if the condition is true.
assert: Stops with an error unless the condition is true.
print: Writes a value.
skip: Does nothing.
goto: Ends the step. The process goes on at this label.
call return: Enters a procedure, or leaves it. Either ends the step.
self: The identity of the process that is moving.
pc: For each process, the label at which it stands.
""")
_IN_CONFIGURATIONS: Final = explained("""
SPECIFICATION: Names the formula whose behaviours are explored, with its fairness.
INIT NEXT: Name the initial condition and the step, in place of a `SPECIFICATION`.
CONSTANT CONSTANTS: Gives constants a value with `=`, or replaces them by a definition with `<-`.
INVARIANT INVARIANTS: Names conditions that are checked in every state.
PROPERTY PROPERTIES: Names temporal claims about all behaviours.
CONSTRAINT CONSTRAINTS: Names conditions outside which no state is explored.
ACTION_CONSTRAINT ACTION_CONSTRAINTS: Names conditions outside which no step is explored.
CHECK_DEADLOCK: `FALSE` lets a state without a step pass.
SYMMETRY: Names permutations of model values. States that they turn into each other count as one.
VIEW: Names an expression. States in which it has the same value count as one.
ALIAS POSTCONDITION: Lipari reads this, and ignores it.
TRUE FALSE: A truth value.
""")
_STANDARD: Final = explained("""
Len(sequence): The length of a sequence.
Head(sequence): The first item of a sequence.
Tail(sequence): A sequence without its first item.
Append(sequence,item): A sequence with one more item.
SubSeq(sequence,from,to): The items from one position to another, both included.
SelectSeq(sequence,Test): The items that pass the test.
Seq(set): All sequences of members of a set.
Cardinality(set): The number of members of a set.
IsFiniteSet(set): Whether a set has finitely many members.
Permutations(set): Every function from a set onto itself.
ToString(value): A value as TLA+ spells it.
Assert(condition,message): True, or an error with this message.
Nat: The whole numbers from 0 up.
Int: The whole numbers.
STRING: All strings.
Spec: Defined by the algorithm: all its behaviours, with the fairness that it declares.
Init: Defined by the algorithm: its initial states.
Next: Defined by the algorithm: a step of any process.
Termination: Defined by the algorithm: every process comes to its end.
vars: Defined by the algorithm: the tuple of all its variables.
ProcSet: Defined by the algorithm: the identities of all its processes.
""")

_WITH_WORDS: Final = {
    "algorithm": "(*--algorithm <Name>\nvariables <x> = <0>;\n"
    "begin\n\t<Start>:\n\t\t<skip>;\nend algorithm; *)",
    "define": "define\n\t<Name> == <TRUE>\nend define;",
    "macro": "macro <name>(<x>) begin\n\t<skip>;\nend macro;",
    "procedure": "procedure <name>(<x>) begin\n\t<Label>:\n\t\treturn;\nend procedure;",
    "process": "process <Name> \\in <1 .. 2>\nbegin\n\t<Label>:\n\t\t<skip>;\nend process;",
    "if": "if <TRUE> then\n\t<skip>;\nend if;",
    "while": "while <TRUE> do\n\t<skip>;\nend while;",
    "either": "either\n\t<skip>;\nor\n\t<print 0>;\nend either;",
    "with": "with <x> \\in <set> do\n\t<skip>;\nend with;",
}
_WITH_BRACES: Final = {
    "define": "define {\n\t<Name> == <TRUE>\n}",
    "macro": "macro <name>(<x>) {\n\t<skip>;\n}",
    "procedure": "procedure <name>(<x>) {\n\t<Label>:\n\t\treturn;\n}",
    "process": "process (<Name> \\in <1 .. 2>) {\n\t<Label>:\n\t\t<skip>;\n}",
    "if": "if (<TRUE>) {\n\t<skip>;\n}",
    "while": "while (<TRUE>) {\n\t<skip>;\n}",
    "either": "either {\n\t<skip>;\n} or {\n\t<print 0>;\n}",
    "with": "with (<x> \\in <set>) {\n\t<skip>;\n}",
}
_IN_BOTH: Final = {
    "MODULE": "---- MODULE <Name> ----\nEXTENDS Integers\n\n====",
    "await": "await <TRUE>;",
}


def _scan(text: str) -> Iterator[Piece]:
    """All between tokens counts as a comment, and so does the translation."""
    read = without_translation(text)
    header, algorithm = HEADER.search(plain(read)), ALGORITHM.search(plain(read))
    tokens = tokenize(read, header.start() if header else 0)
    if header and algorithm:
        tokens += tokenize(read, algorithm.start())
    done = 0
    for token in sorted(tokens, key=lambda token: token.start):
        if token.start < done or token.kind == "end":
            continue
        yield from _between(text, done, token.start)
        done = token.end
        if token.kind == "string":
            yield "string", token.start, token.end
        elif token.kind == "name" and text[token.start] != "\\":
            yield "word", token.start, token.end
    yield from _between(text, done, len(text))


def _between(text: str, start: int, end: int) -> Iterator[Piece]:
    gap = text[start:end]
    if gap.strip():
        yield "comment", end - len(gap.lstrip()), start + len(gap.rstrip())


def _library() -> dict[str, tuple[Signature, ...]]:
    doc = "An operator of the standard or community modules."
    signatures = [
        Signature(name, tuple(each.name for each in definition.parameters), doc)
        for name, definition in standard.defined().items()
        if name.isidentifier()
    ]
    for heading, meaning in _STANDARD.items():
        name, *parameters = re.findall(r"\w+", heading)
        signatures.append(Signature(name, tuple(parameters), meaning))
    return {each.name: (each,) for each in signatures}


def _fields(code: str) -> Iterator[Suggestion]:
    """Of all the records in the file, since nothing has a type."""
    for name in re.findall(r"[\[,]\s*+(\w++)\s*+(?:\|->|↦|:(?![=>:]))", code):
        yield Suggestion(name, "location", "field")


PLUSCAL: Final = Vocabulary(
    _scan,
    _IN_MODULES,
    snippets(_IN_BOTH | _WITH_WORDS),
    _library(),
    declarations=(
        (r"(?:\\[AE]|\bCHOOSE|\bwith)[\s(]+(\w+)\s*(?:\\in|=)", "variable"),
        (r"(?m)^[ \t]*(\w+)(?:\([^()\n]*\))?[ \t]*==", "derived"),
    ),
    expectations=(
        (r"\b(?:macro|procedure|process|algorithm|MODULE)\s+", ()),
        (r"\bgoto\s+", ("label",)),
        (r"\bcall\s+", ("rule",)),
    ),
    choices=((r"(?:[^\W\d]\w*|[\])!@])\.", _fields),),
    link=r"(?:\b(?:EXTENDS|INSTANCE)\s+|,\s*)(\w+)",
    suffix=".tla",
    paths=Paths(
        r"\b(?:EXTENDS\s+(?:\w+\s*,\s*)*|INSTANCE\s+)(?P<typed>\w*)",
        (".tla",),
        (*sorted(standard.MODULES), *standard.COMMUNITY_MODULES),
        has_extension=False,
        has_folders=False,
    ),
    not_names=r"(?<!\.)\.(\w+)|(\b\w++)\s*\|->|[\[,]\s*(\w++)\s*:(?![=>])|\bMODULE\s+(\w+)",
    signs=signs.TLA,
)
PLUSCAL_WITH_BRACES: Final = replace(PLUSCAL, snippets=snippets(_IN_BOTH | _WITH_BRACES))

CONFIGURATION: Final = Vocabulary(
    _scan,
    _IN_CONFIGURATIONS,
    snippets({"CONSTANT": "CONSTANT <Name> = <1>"}),
    {name: PLUSCAL.library[name] for name in ("Spec", "Init", "Next", "Termination")},
    expectations=(
        (r"\b(?:INVARIANTS?|PROPERTY|PROPERTIES)\s+", ("derived", "invariant", "property")),
        (r"\bCONSTANTS?\s+", ("constant", "derived")),
    ),
)
