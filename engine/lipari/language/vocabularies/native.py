"""The vocabularies of Lipari and of CoreASM."""

import inspect
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Final

from lipari.core.source import Span
from lipari.language.answers import Kind, Signature, Suggestion
from lipari.language.text import WORD
from lipari.language.vocabularies import signs
from lipari.language.vocabularies.native_keywords import KEYWORDS, MINOR_WORDS
from lipari.language.vocabularies.vocabulary import TYPES, Paths, Vocabulary, scanner, snippets
from lipari.library.builtin import Builtin
from lipari.library.catalogue import BUILTINS
from lipari.library.kinds import BUILTIN_TYPES
from lipari.notations import recognition
from lipari.notations.native import dialect, plugins
from lipari.notations.native.dialect import Dialect
from lipari.notations.problems import Problems
from lipari.notations.typography import CURLY_STRING

_TYPOGRAPHIC: Final = rf"{CURLY_STRING}?|‘[^’\n]*+’?"
_STRING: Final = rf'"(?>(?:[^"\\\n]|\\.)*)"?|{_TYPOGRAPHIC}'
_LONG_STRING: Final = rf'"(?>(?:[^"\\]|\\.)*)"|{_STRING}'
_COREASM_LINES: Final = frozenset(("CoreASM", "CoreModule", "use", "init", "check"))

_OUTSIDE: Final = {
    "Math": (Signature("random", (), "A number from 0 up to 1, by the seed."),),
    "IO": (Signature("input", ("prompt",), "A line of text from the user."),),
    "Time": (
        Signature("stepcount", (), "The number of steps made so far."),
        Signature("now", (), "The clock, in milliseconds."),
        Signature("nanoTime", (), "The clock, in nanoseconds."),
    ),
    "Kernel": (
        Signature("Agents", (), "The set of all agents."),
        Signature("program", ("agent",), "The rule that an agent runs. It can be assigned."),
    ),
    "Lipari": (
        Signature("new", ("universe",), "After `let x =`: a fresh member of a universe."),
        Signature("always", ("claim",), "In a property: it holds in every state."),
        Signature("eventually", ("claim",), "In a property: it holds now or later."),
        Signature("leadsto", ("cause", "effect"), "In a property: each cause has its effect."),
    ),
}

_IN_BOTH: Final = {
    "include": 'include "<file>"',
    "rule": "rule <Name> =\n\t<skip>",
    "rule with parameters": "rule <Name>(<x>) =\n\t<skip>",
    "abstract rule": "abstract rule <Name>",
    "derived": "derived <name>(<x>) = <undef>",
    "enum": "enum <Name> = {<First>, <Second>}",
    "universe": "universe <Name>",
    "data": "data <Name> is <Tag> | <Other> of <NUMBER>",
    "product": "product <Name> is <NUMBER>, <STRING>",
    "if": "if <condition> then\n\t<skip>",
    "if else": "if <condition> then\n\t<skip>\nelse\n\t<print 0>",
    "let": "let <x> = <value> in\n\t<skip>",
    "forall": "forall <x> in <set> with <true> do\n\t<skip>",
    "foreach": "foreach <x> in <list> do\n\t<skip>",
    "choose": "choose <x> in <set> with <true> do\n\t<skip>",
    "while": "while (<condition>)\n\t<skip>",
    "iterate": "iterate\n\t<skip>",
    "local": "local <name> in\n\t<skip>",
    "import": "import <x> do\n\t<skip>",
    "extend": "extend <Agents> with <x> do\n\t<skip>",
    "add": "add <value> to <set>",
    "remove": "remove <value> from <set>",
    "enqueue": "enqueue <value> into <queue>",
    "dequeue": "dequeue <item> from <queue>",
    "push": "push <value> into <stack>",
    "pop": "pop <item> from <stack>",
    "await": "await <condition> do\n\t<skip>",
    "request": "request <instance> to <service> into <reply>",
    "asynch request": "asynch request <instance> to <service> into <reply> when done\n\t<skip>",
    "accept": "accept <service>(<x>) do\n\t<skip>",
    "ambient": "ambient set <value> in\n\t<skip>",
}
_BLOCKS: Final = {
    "do once": ("do once\n\t<skip>", "doend"),
    "do in sequence": ("do in sequence\n\t<skip>", "doend"),
    "do stepwise": ("do stepwise\n\t<skip>", "doend"),
    "do one of": ("do one of\n\t<skip>\nreset on <true>", "doend"),
    "do until": ("do until <condition>\n\t<skip>", "doend"),
    "do times": ("do <3> times\n\t<skip>", "doend"),
    "perform": ("perform <always> in sequence\n\t<skip>", "end"),
    "par": ("par\n\t<skip>", "endpar"),
    "seqblock": ("seqblock\n\t<skip>", "endseqblock"),
    "case": ("case <value> of\n\t<1>: <skip>", "endcase"),
    "match": ("match <value> with\n\t| <pattern> -> <skip>", "endmatch"),
    "module": (
        "module <Name> with\n\tentry <service>(<x>) into <reply>\n"
        "\tdo\n\t\taccept <service>(<x>) do\n\t\t\t<reply> := <x>",
        "endmodule",
    ),
}
_IN_LIPARI: Final = {
    "function": "function <name> initially <0>",
    "monitored": "monitored <name>: <BOOLEAN>",
    "agent": "agent <Name> =\n\t<skip>",
    "invariant": "invariant <Name>: <true>",
    "property": "property <Name>: eventually(<true>)",
    "constraint": "constraint <true>",
    "fairness": "fairness <weak>",
    "try": "try\n\t<skip>\ncatch <location>\n\t<print 0>",
    **{label: text for label, (text, _) in _BLOCKS.items()},
}
_IN_COREASM: Final = {
    "CoreASM": "CoreASM <Name>\n\nuse Standard\n\ninit <Start>\n\nrule <Start> =\n\t<skip>",
    "function": "function <name>: -> <NUMBER> initially <0>",
    "invariant": "invariant <true>",
    **{label: f"{text}\n{closer}" for label, (text, closer) in _BLOCKS.items()},
}

_BINDING: Final = r"\b(?:forall|foreach|choose|exists|pick|let|import)\s+|[∀∃]\s*"
_DECLARATIONS: Final[tuple[tuple[str, Kind], ...]] = (
    (rf"\bentry[ \t]+({WORD})", "entry"),
    (rf"(?:{_BINDING})({WORD})", "variable"),
    (rf",[ \t]*({WORD})[ \t]*(?:∈|in\b)", "variable"),
)
_EXPECTATIONS: Final[tuple[tuple[str, tuple[Kind, ...]], ...]] = (
    (r"^\s*(?:rule|derived|agent|module|entry|enum|universe|data|product)\s+", ()),
    (rf"(?:{_BINDING})", ()),
    (r"\bfetch\s+from\s+", ("module", "function", "location", "variable", "parameter")),
    (r"\bas\s+", TYPES),
    (r"^\s*(?:data|product)\s.*(?:\bof|,)\s*", TYPES),
    (r"^\s*(?:function|monitored|static|controlled)\s[^=]*(?:[:*×→]|->)\s*", TYPES),
    (r"^\s*extend\s+", ("universe",)),
    (r"^\s*init\s+", ("rule",)),
)


def _signatures(builtin: Builtin) -> tuple[Signature, ...]:
    names = list(inspect.signature(builtin.implementation).parameters)[builtin.higher_order :]
    doc = " ".join((builtin.implementation.__doc__ or "").split())
    return tuple(Signature(builtin.name, tuple(names[:count]), doc) for count in builtin.arities)


def _vocabulary(spoken: Dialect, absent: frozenset[str], offered: dict[str, str]) -> Vocabulary:
    library = {
        name: _signatures(builtin)
        for name, builtin in BUILTINS.items()
        if builtin.plugin in spoken.plugins
    }
    for plugin in spoken.plugins | {"Kernel"}:
        library |= {each.name: (each,) for each in _OUTSIDE.get(plugin, ())}
    if "DoBlock" not in spoken.plugins:
        offered = {label: text for label, text in offered.items() if not label.startswith("do ")}
    keywords = {word: doc for word, doc in KEYWORDS.items() if word not in absent}
    is_lipari = spoken.is_lipari
    return Vocabulary(
        scanner(_STRING if is_lipari else _LONG_STRING, path_after=r"\binclude"),
        dict.fromkeys((*MINOR_WORDS, *absent), "") | keywords,
        snippets({k: text for k, text in offered.items() if k.split()[0] not in absent}),
        library,
        tuple(sorted(BUILTIN_TYPES)),
        _DECLARATIONS,
        _EXPECTATIONS,
        link=r'\b(?:include|fetch\s+from)\s+["“]?((?<=["“])[^"”]+|[\w./\\-]+\.\w+)',
        paths=Paths(
            r'\b(?:include|fetch\s+from)\s+(?P<quote>["“])(?P<typed>[^"”]*)',
            (*recognition.LIPARI.extensions, *recognition.COREASM.extensions),
        ),
        not_names=r"(?m)^[ \t]*(?:CoreASM|CoreModule|use|option)[ \t]+([\w.]+)|\bdebuginfo\s+(\w+)",
        needs_declarations=False,
        signs=signs.NATIVE,
    )


@lru_cache(1)
def lipari() -> Vocabulary:
    return _vocabulary(dialect.LIPARI, _COREASM_LINES, _IN_BOTH | _IN_LIPARI)


@lru_cache(16)
def coreasm(uses: frozenset[str]) -> Vocabulary:
    """With the words of these `use` lines. A file that has none is taken for an included one."""
    used = set(_plugins(uses)) or plugins.USUAL
    spoken = dialect.coreasm({*used, "Modularity"})
    words = _vocabulary(spoken, dialect.LIPARI.words - spoken.words, _IN_BOTH | _IN_COREASM)
    return replace(words, choices=((r"^\s*use\s+", _plugin_suggestions),))


def _plugins(uses: Iterable[str]) -> Iterable[str]:
    for name in uses:
        yield from plugins.plugins_of(name, Span("", 0, 0), Problems())


def _plugin_suggestions(_: str) -> list[Suggestion]:
    brought = {"Standard": "the usual rules and types", **plugins.WORDS}
    return [Suggestion(name, "module", words) for name, words in brought.items()]
