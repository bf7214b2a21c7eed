"""The vocabulary of Timed ASM."""

from collections.abc import Iterator
from typing import Final

from lipari.core.source import Source
from lipari.language.text import Piece
from lipari.language.vocabularies import signs
from lipari.language.vocabularies.vocabulary import TYPES, Vocabulary, explained, scanner, snippets
from lipari.notations.problems import Problems
from lipari.notations.timed.tokens import tokenize

_KEYWORDS: Final = explained("""
ENVIRONMENT: Starts what all machines share: types, resources, variables and invariants.
USER DEFINED TYPES: Starts the types, each a set of named values.
RESOURCES: Starts the resources, each with its size. Using more at one instant ends the run.
VARIABLES VARIABLE: Starts a list of variables.
INVARIANTS: Starts the conditions that are checked in every state.
MACHINE: Starts a machine, and names it.
MAIN: A main machine runs beside the others. When it is free, it picks one enabled rule.
SUB: A sub machine is called from a rule, and adds its updates, time and resources to that.
FUNCTION: A function machine computes a value from its inputs, and updates nothing.
MONITORED: Lists the variables that this machine may read.
CONTROLLED: Lists the variables that this machine may write.
INPUT: Lists the parameters of a function machine.
OUTPUT: Names the variable that takes the value of a function machine.
RULES: Starts the rules of this machine.
t: How long the rule takes: a number, an interval to choose from, or `next`.
next: The rule waits until a rule of another machine completes.
if then: The rule is enabled when the condition is true. Its updates apply when its time is up.
else: The rule is enabled when no other rule of the machine is.
now: The clock, as a `Float`.
skip: Does nothing.
const: A variable that never changes.
and: True if both are.
or: True if at least one is.
not: The opposite truth value.
implies: False only if the left side is true and the right side false.
True False: A truth value.
""")

_RULE: Final = "<R1>: <What it does> {\n\tt := <1>;\n\tif <True> then <skip>;\n}"
_RULES: Final = "\tRULES:\n\t\t" + _RULE.replace("\n", "\n\t\t")
_SNIPPETS: Final = {
    "ENVIRONMENT": "ENVIRONMENT:\n\tVARIABLES:\n\t\t<Integer> <name> := <0>;",
    "USER-DEFINED TYPES": "USER-DEFINED TYPES:\n\t<Name> := {<first>, <second>};",
    "RESOURCES": "RESOURCES:\n\t<name> := [0, <100>];",
    "INVARIANTS": "INVARIANTS:\n\t<Name>: <True>;",
    "MAIN MACHINE": f"MAIN MACHINE: <Name>\n{_RULES}",
    "SUB MACHINE": f"SUB MACHINE: <Name>\n{_RULES}",
    "FUNCTION MACHINE": "FUNCTION MACHINE: <name>\n\tINPUT VARIABLES: Integer <given>;\n"
    "\tOUTPUT VARIABLE: Integer <value>;\n"
    "\tRULES:\n\t\tR1: <What it does> { if True then <value> := <given>; }",
    "rule": _RULE,
    "else rule": "<R2>: <Wait> { t := next; else then skip; }",
}

_scan_code: Final = scanner("(?!)")


def _scan(text: str) -> Iterator[Piece]:
    """The title of a rule is free text, like a comment."""
    titles = [each for each in tokenize(Source("", text), Problems()) if each.kind == "title"]
    titles.reverse()
    done = 0
    for piece in _scan_code(text):
        while titles and titles[-1].start <= piece[1]:
            title = titles.pop()
            done = title.end
            yield "string", title.start, title.end
        if piece[1] >= done:
            yield piece


TIMED: Final = Vocabulary(
    _scan,
    _KEYWORDS,
    snippets(_SNIPPETS),
    types=("Integer", "Float", "Boolean"),
    declarations=(
        (r'\b(\w++)[ \t]*+:[\s"]*+\{', "label"),
        (r"(?m)^[ \t]*+const[ \t]++\w++[ \t]++(\w++)", "constant"),
        (r"(?m)^[ \t]*+[A-Z]\w*+[ \t]++(\w++)[ \t]*+:=", "function"),
    ),
    expectations=(
        (r"\bMACHINE\s*:\s*", ()),
        (r"\b(?:MONITORED|CONTROLLED)\s+VARIABLES\s*:(?:[\w\s]*[,;])*\s*", ("function",)),
        (r"\b(?:const|INPUT\s+VARIABLES\s*:|OUTPUT\s+VARIABLE\s*:)\s+", TYPES),
    ),
    not_names=r"(\b\w++)[ \t]*:(?!=)",
    signs=signs.TIMED,
)
