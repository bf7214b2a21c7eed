"""The signs of TLA+: their spellings, and how tightly they bind."""

from typing import Final

_INFIX_LEVELS: Final = {
    1: r"=>",
    2: r"<=> ~> -+->",
    3: r"/\ \/",
    5: r"""= # < > <= >= \in \notin \subseteq \subset \supseteq \supset \prec \preceq \succ \succeq
        \sqsubset \sqsubseteq \sqsupset \sqsupseteq \ll \gg \sim \simeq \approx \asymp \cong \doteq
        \propto |- -| |= =| := ::= \cdot""",
    6: r"@@",
    7: r":> <:",
    8: r"\ \cap \cup",
    9: r".. ... !! ## $ $$ ?? \sqcap \sqcup \uplus \wr",
    10: r"+ ++ (+) % %% | || \X",
    11: r"- -- (-)",
    13: r"* ** / // \div \o & && (.) (/) (\X) \bigcirc \bullet \star",
    14: r"^ ^^",
}
INFIX: Final = {sign: level for level, signs in _INFIX_LEVELS.items() for sign in signs.split()}
# The operand takes in the infix operators above this level.
PREFIX: Final = {
    **dict.fromkeys(("~", "[]", "<>", "ENABLED", "UNCHANGED"), 4),
    **dict.fromkeys(("SUBSET", "UNION"), 8),
    "DOMAIN": 9,
    "-": 12,
}
POSTFIX: Final = ("'", "^+", "^*", "^#")
TIGHTEST: Final = 15
TEMPORAL: Final = ("[]", "<>", "~>", "-+->", "WF_", "SF_", "\\AA", "\\EE")

_OTHER_SPELLINGS: Final = {
    "/\\": r"\land ∧",
    "\\/": r"\lor ∨",
    "~": r"\lnot \neg ¬",
    "=>": "⇒",
    "<=>": r"\equiv ≡ ⇔",
    "#": "/= ≠",
    "<=": r"=< \leq ≤",
    ">=": r"\geq ≥",
    r"\in": "∈",
    r"\notin": "∉",
    r"\subseteq": "⊆",
    r"\subset": "⊂",
    r"\supseteq": "⊇",
    r"\supset": "⊃",
    r"\prec": "≺",
    r"\preceq": "⪯",
    r"\succ": "≻",
    r"\succeq": "⪰",
    r"\sqsubseteq": "⊑",
    r"\cup": r"\union ∪",
    r"\cap": r"\intersect ∩",
    r"\X": r"\times ×",
    r"\o": r"\circ ∘",
    r"\div": "÷",
    "(+)": r"\oplus ⊕",
    "(-)": r"\ominus ⊖",
    "(.)": r"\odot ⊙",
    "(/)": r"\oslash ⊘",
    r"(\X)": r"\otimes ⊗",
    r"\A": r"\forall ∀",
    r"\E": r"\exists ∃",
    "'": "’ ′",
    "..": "‥",
    "==": "≜",
    ":=": "≔",
    "||": "‖",
    "|->": "↦",
    "->": "→",
    "<-": "←",
    "<<": "⟨",
    ">>": "⟩",
    ">>_": "⟩_",
    "[]": "□",
    "<>": "◇",
    "~>": "↝ ⇝",
    "Nat": "ℕ",
    "Int": "ℤ",
}
SYNONYMS: Final = {
    other: sign for sign, others in _OTHER_SPELLINGS.items() for other in others.split()
}
_PUNCTUATION: Final = r"( ) [ ] ]_ { } , ; : :: . ! @ _ -. \AA \EE WF_ SF_"
SIGNS: Final = frozenset(
    sign
    for sign in (*INFIX, *PREFIX, *POSTFIX, *SYNONYMS, *_OTHER_SPELLINGS, *_PUNCTUATION.split())
    if not (sign.isascii() and sign.isalpha())
)
