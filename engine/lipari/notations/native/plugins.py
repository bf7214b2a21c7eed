"""CoreASM's plug-ins: the words that each one brings, and what a `use` line stands for."""

from typing import Final

from lipari.core.source import Span
from lipari.notations.problems import Problems

KERNEL_WORDS: Final = (
    "CoreASM CoreModule use init rule ruleelement skip import do undef true false self"
)

# Only words that begin or end something. Those in the middle, like `to`, are never mistaken.
_STANDARD: Final = {
    "Abstraction": "abstract",
    "BlockRule": "par endpar",
    "CaseRule": "case endcase",
    "ChooseRule": "choose pick in with ifnone endchoose",
    "Collection": "add remove",
    "ConditionalRule": "if then else endif",
    "ExtendRule": "extend with",
    "ForallRule": "forall in with ifnone endforall",
    "IO": "print",
    "KernelExtensions": "call",
    "LetRule": "let in",
    "List": "shift",
    "Map": "",
    "Number": "div",
    "Options": "option",
    "PredicateLogic": "forall exists holds in with and or xor implies not memberof notmemberof",
    "Set": "union intersect diff subset",
    "Signature": "enum universe function derived",
    "String": "",
    "TurboASM": "seq next endseq seqblock endseqblock iterate while local in return",
}
_OPTIONAL: Final = {
    "Assertion": "assert invariant",
    "Bag": "union intersect diff subset",
    "DebugInfo": "debuginfo",
    "ForeachRule": "foreach in with ifnone endforeach",
    "Math": "",
    "Modularity": "include",
    "Property": "property check",
    "Queue": "enqueue dequeue",
    "SchedulingPolicies": "suspend resume terminate shutdown",
    "Stack": "push pop",
    "Step": "step stepwise then",
    "TabBlocks": "par endpar",
    "Time": "",
    "UniversalControl": "perform end",
}
# Lipari's own. Their words are keywords only where they cannot be names.
EXTENSIONS: Final = {
    "ADT": "data product match as endmatch end",
    "Ambient": "ambient amb eval endambient",
    "Await": "await endawait",
    "DoBlock": "doend enddo end reset fixpoint noupdates",
    "Modules": "module fetch request asynch accept answer wait completed eval "
    "endmodule endaccept doend enddo end",
}
WORDS: Final = {**_STANDARD, **_OPTIONAL, **EXTENSIONS}

# What a module that is read on its own can expect of the file that will include it.
USUAL: Final = frozenset({*_STANDARD, *_OPTIONAL} - {"TabBlocks", "Property", "Step"})

_BRINGS: Final = {
    "Kernel": (),
    "Standard": tuple(_STANDARD),
    "BasicASM": ("BlockRule", "ChooseRule", "ConditionalRule", "ForallRule", "LetRule", "Number"),
    "Bag": ("Collection",),
    "Collection": ("Number",),
    "List": ("Collection",),
    "Map": ("List", "Set"),
    "Modularity": ("String",),
    "Queue": ("List",),
    "Set": ("Collection",),
    "Signature": ("Set", "List", "TurboASM"),
    "Stack": ("List",),
    "String": ("Number",),
}
_LACKING: Final = (
    "Activation AoASM Ast2Spec Grammar Graph JASMine Jung2 Observer Plotter Signals Testing Tree"
)


def plugins_of(written: str, span: Span, problems: Problems) -> set[str]:
    """The plug-ins that `use written` loads, with those that they depend on."""
    wanted = written.lower().removesuffix("plugins").removesuffix("plugin")
    known = {name.lower(): name for name in (*WORDS, *_BRINGS)}
    if wanted in known:
        return _with_dependencies(known[wanted])
    if wanted in _LACKING.lower().split():
        message = f"Lipari does not have CoreASM's plug-in `{written}`."
        problems.report("unsupported-plugin", message, span)
    else:
        hint = problems.suggestion(wanted, known.values())
        problems.report("unknown-plugin", f"Lipari has no plug-in `{written}`.{hint}", span)
    return set()


def _with_dependencies(plugin: str) -> set[str]:
    return {plugin}.union(*map(_with_dependencies, _BRINGS.get(plugin, ())))


def use_line_for(word: str) -> str | None:
    for plugin, words in WORDS.items():
        if word in words.split():
            return f"use {'Standard' if plugin in _STANDARD else plugin}"
    return None
