"""The vocabularies of AsmetaL and of its scenarios."""

from dataclasses import replace
from typing import Final

from lipari.language.answers import Signature
from lipari.language.vocabularies import signs
from lipari.language.vocabularies.vocabulary import (
    TYPES,
    Paths,
    Vocabulary,
    explained,
    scanner,
    snippets,
)
from lipari.notations import recognition
from lipari.notations.asmeta import domains, standard_library
from lipari.notations.typography import CURLY_STRING

_STRING: Final = rf"{CURLY_STRING}|\"(?>(?:[^\"\\\n]|\\.)*)\"?|'(?>(?:[^'\\\n]|\\.)*)'"

_IN_TERMS_AND_RULES: Final = explained("""
true false: A truth value.
undef: The value of a location that has been given none.
self: The agent that is moving.
result: The location in which a turbo rule leaves its value for `x <- r_name()`.
and: True if both are.
or: True if at least one is.
xor: True if exactly one is.
not: The opposite truth value.
implies: False only if the left side is true and the right side false.
iff: True if both sides have the same truth value.
if then else endif: Takes one of two rules or terms, by a condition.
switch case otherwise endswitch: Takes the case with the subject's value, or else `otherwise`.
let endlet: Names values for a rule or a term.
forall: Runs a rule for all members at once. In a term: whether a condition holds for all.
exists unique: Whether a condition holds for some member, or with `unique` for exactly one.
choose: Runs a rule for any one member that meets the condition.
ifnone: Runs if no member meets the condition.
in: Leads to the domain of a variable, or to the body of a `let`.
with: Leads to a condition, or to the variables of an `extend`.
do: Leads to the body.
skip: Does nothing.
par endpar: Runs rules in parallel: all read the same state, and their updates are united.
seq endseq: Runs rules in sequence inside one step: each sees the updates of those before.
iterate enditerate: Repeats a rule inside one step, until it makes no update.
while whilerec: Repeats a rule inside one step, while the condition is true.
extend: Adds fresh elements to a dynamic domain, and names them.
try catch: Runs the second rule in place of the first, if that clashes on one of the locations.
""")
_IN_MACHINES: Final = explained("""
asm: Starts a machine, and names it.
asyncr: Marks a machine whose agents move independently.
module: Starts a file of declarations for others to import.
import: Makes visible what another module exports.
export: Lists what others may import. `*` is everything.
signature: Starts the declarations of domains and functions.
definitions: Starts the definitions of domains, functions, rules and invariants.
default init: Starts an initial state. The `default` one is where a run begins.
agent: In an initial state, gives the agents of a domain their program.
domain: Declares a domain, or lists its members.
abstract: A domain of elements that have only a name.
enum: A domain of the listed constants.
subsetof: A domain that is a part of another.
anydomain: Stands for any domain.
basic: A domain that the standard library provides.
function: Defines a static or derived function, or gives a dynamic one its first value.
static: A function that never changes.
dynamic: A function or domain that can change.
derived: A function that is computed from the state each time it is read.
controlled: A function that only the machine updates.
monitored: An input: the environment gives its value in each step.
shared: A function that both the machine and the environment update.
out: A function that the machine writes for the environment to read.
local: A function whose updates are dropped when the rule is done.
rule: Declares a rule. Its name starts with `r_`.
main: The rule that runs in every step.
macro: A rule whose arguments pass by name. It is called with square brackets.
turbo: A rule that is called with parentheses, and may give a `result`.
invariant over: A condition that is checked in every state.
CTLSPEC: A claim in CTL about all runs, which the explorer checks.
LTLSPEC: A claim in LTL about all runs, which the explorer checks.
INVAR: An assumption: the explorer leaves out the states that break it.
JUSTICE FAIRNESS: Only runs in which this holds again and again count for a property.
COMPASSION: Only runs count in which the second holds again and again if the first does.
""")
_IN_SCENARIOS: Final = explained("""
scenario: Starts a scenario, and names it.
load: Names the model that the scenario plays.
set: Gives an input a value, from the next step on.
initially: `set initially` gives an input its value while the initial state is made.
step: Makes one step.
until: `step until c` makes steps until the condition is true.
check: Fails the scenario unless the condition is true now.
invariant: A condition that is checked after every step of the scenario.
exec: Runs a rule on the state, outside any step.
pick: Says which value a `choose` takes in the next step.
schedule: Says which agents move in the next step.
decide: Answers the next open choice.
begin end: Names a block of commands, which `execblock` can run again.
execblock: Runs a block of this scenario or of another.
""")
_TEMPORAL: Final = explained("""
ag: In CTL: on every path, the claim always holds.
af: In CTL: on every path, the claim holds at some time.
ax: In CTL: the claim holds in every next state.
eg: In CTL: on some path, the claim always holds.
ef: In CTL: on some path, the claim holds at some time.
ex: In CTL: the claim holds in some next state.
g: In LTL: the claim always holds.
f: In LTL: the claim holds now or later.
x: In LTL: the claim holds in the next state.
""")

_RULES: Final = {
    "if": "if <true> then\n\t<skip>\nendif",
    "if else": "if <true> then\n\t<skip>\nelse\n\t<skip >\nendif",
    "switch": "switch <value>\n\tcase <1>: <skip>\nendswitch",
    "let": "let (<$x> = <value>) in\n\t<skip>\nendlet",
    "forall": "forall <$x> in <Domain> with <true> do\n\t<skip>",
    "choose": "choose <$x> in <Domain> with <true> do\n\t<skip>",
    "par": "par\n\t<skip>\n\t<skip >\nendpar",
    "seq": "seq\n\t<skip>\n\t<skip >\nendseq",
    "while": "while <false> do\n\t<skip>",
    "iterate": "iterate\n\t<skip>\nenditerate",
    "extend": "extend <Domain> with <$x> do\n\t<skip>",
}
_DECLARATIONS: Final = {
    "asm": "asm <name>\n\nimport StandardLibrary\n\nsignature:\n\ndefinitions:\n"
    "\tmain rule r_Main =\n\t\t<skip>\n\ndefault init s0:",
    "controlled": "controlled <name>: <Integer>",
    "monitored": "monitored <name>: <Boolean>",
    "static": "static <name>: <Integer>",
    "derived": "derived <name>: <Integer> -> <Boolean>",
    "enum domain": "enum domain <Name> = {<FIRST> | <SECOND>}",
    "abstract domain": "abstract domain <Name>",
    "domain": "domain <Name> subsetof <Integer>",
    "function": "function <name>(<$x> in <Integer>) = <undef>",
    "macro rule": "macro rule r_<name> =\n\t<skip>",
    "turbo rule": "turbo rule r_<name>(<$x> in <Integer>) =\n\t<skip>",
    "main rule": "main rule r_Main =\n\t<skip>",
    "invariant": "invariant inv_<name> over <location>: <true>",
    "default init": "default init <s0>:\n\tfunction <name> = <0>",
}
_COMMANDS: Final = {
    "scenario": "scenario <name>\nload <model.asm>\n",
    "set": "set <input> := <true>;",
    "check": "check <true>;",
    "step until": "step until <true>;",
    "exec": "exec <skip>;",
    "pick": "pick <$x> in <r_Main> := <0>;",
    "invariant": "invariant <name>: <true>;",
    "begin": "begin <name>\n\t<step>\nend",
}
_PATH: Final = r'(?P<quote>")?(?P<typed>(?(quote)[^"]*|[^\s"(;]*))'
_MODELS: Final = tuple(
    extension
    for notation in recognition.NOTATIONS
    if notation is not recognition.AVALLA
    for extension in notation.extensions
)


def _signatures(name: str) -> tuple[Signature, ...]:
    doc = "A function of StandardLibrary."
    return tuple(
        Signature(name, tuple(map(str, form.parameters)), doc, f" -> {form.codomain}")
        for form in standard_library.forms_of(name)
    )


ASMETAL: Final = Vocabulary(
    scanner(_STRING, path_after=r"\bimport"),
    _IN_TERMS_AND_RULES | _IN_MACHINES,
    snippets(_RULES | _DECLARATIONS),
    {name: _signatures(name) for name in sorted(standard_library.NAMES)}
    | {name: (Signature(name, ("claim",), doc),) for name, doc in _TEMPORAL.items()},
    (*domains.STANDARD, "Prod", "Seq", "Powerset", "Bag", "Map", "Rule"),
    declarations=((r"(\$\w+)\s*(?:in\b|=)", "variable"), (r"\bwith\s+(\$\w+)\s+do", "variable")),
    expectations=(
        (r"^\s*(?:asm|module|controlled|monitored|static|derived|shared|out)\s+", ()),
        (r"\b(?:rule|(?:enum|abstract)\s+domain)\s+", ()),
        (r"\b(?:controlled|monitored|static|derived|shared|out)\s+\w+\s*:.*(?<!\w)", TYPES),
        (r"\b(?:subsetof|extend)\s+", TYPES),
        (r"^\s*function\s+", ("function", "derived", "input")),
    ),
    link=r'^\s*import\s+"?((?<=")[^"]+|[^\s("]+)',
    suffix=".asm",
    paths=Paths(
        rf"^\s*import\s+{_PATH}",
        (".asm",),
        ("StandardLibrary", "CTLLibrary", "LTLLibrary", "TimeLibrary"),
        has_extension=False,
    ),
    not_names=r"\b(?:asm|module|init)\s+(\w+)",
    signs=signs.ASMETAL,
)

AVALLA: Final = replace(
    ASMETAL,
    scan=scanner(_STRING, path_after=r"\bload"),
    keywords=_IN_TERMS_AND_RULES | _IN_SCENARIOS,
    snippets=snippets(_COMMANDS),
    declarations=(
        (r"\bbegin\s+(\w+)", "block"),
        (r"\binvariant\s+(\w+)\s*:", "invariant"),
        *ASMETAL.declarations,
    ),
    expectations=(
        (r"^\s*(?:scenario|begin)\s+", ()),
        (r"^\s*set\s+", ("input", "function", "location")),
        (r"^\s*execblock\s+", ("block",)),
        (r"^\s*pick\s+\S+\s+in\s+", ("rule", "agent")),
    ),
    link=r'^\s*load\s+"?((?<=")[^"]+|[^\s;"]+)',
    suffix="",
    paths=Paths(rf"^\s*load\s+{_PATH}", _MODELS),
    not_names=r"\bscenario\s+(\w+)",
)
