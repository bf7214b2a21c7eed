"""The catalogue of problems that can be found before a run. A code never changes its meaning."""

from typing import Literal, TypeAlias

Code: TypeAlias = Literal[
    # Files
    "unavailable-file",
    "empty-file",
    "file-too-large",
    "wrong-notation",
    "too-many-errors",
    "nothing-to-run",
    "module-unavailable",
    "no-module",
    "not-formatted",
    # Letters
    "unexpected-character",
    "unclosed-string",
    "unclosed-comment",
    "number-too-long",
    # Grammar and layout
    "syntax",
    "unclosed-block",
    "unmatched-word",
    "bad-indentation",
    "mixed-indentation",
    "nested-too-deeply",
    "repeated-clause",
    # Declarations
    "unknown-plugin",
    "unsupported-plugin",
    "unsupported-feature",
    "unknown-option",
    "duplicate-declaration",
    "missing-init",
    # Names
    "unknown-rule",
    "unknown-type",
    "unknown-name",
    "wrong-arity",
    "not-assignable",
    "not-a-value",
    "not-a-location",
    "not-a-universe",
    # AsmetaL and Avalla
    "wrong-domain",
    "older-spelling",
    "unknown-block",
    # The modular language
    "outside-block",
    "outside-module",
    "unknown-entry",
    "not-a-module",
    "bad-regex",
    "pattern-never-fits",
    "selection-never-reset",
    # PlusCal
    "no-algorithm",
    "missing-label",
    "misplaced-label",
    "missing-constant",
    "stale-read",
    # Timed ASM
    "wrong-type",
    "bad-quantity",
    "unknown-resource",
    "unlisted-variable",
    "wrong-machine",
    "recursive-machine",
    "missing-output",
    "writes-environment",
    "reads-environment",
]
