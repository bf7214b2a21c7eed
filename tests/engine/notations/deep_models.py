"""Every form that nests, in each notation, and long models that end in a nest."""

from tests.support.long_models import model

# `§` is the inner rule or term, and `¶` a place where a line may end.
_NATIVE_TERMS = """
    (¶§); n + (¶§); 1 + 2 * f(n, ¶§); [¶§]; {1, ¶§}; << ¶§ >>; {1 -> ¶§}; - ¶§; not ¶§; | ¶§ |
    if n = 1 then ¶§ else 0; if § then 1 else 0; forall v in {n} holds ¶§; exists v in {n} with ¶§
    {v | v in {n} with ¶§}; pick v in {n} with ¶§; n - (¶§)"""
_NATIVE_RULES = """
    if n = 1 then ¶§; forall v in {n} do ¶§; choose v in {n} with v > 0 do ¶§; let v = 1 in ¶§
    local v in ¶§; import v do ¶§; extend U with v do ¶§; while (n = 1) do ¶§; iterate ¶§
    { ¶§ }; [ ¶§ ]; forall v in {n}, w in {n} do ¶§; let [v = 1, w = 2] in ¶§
    foreach v in {n} do ¶§; ambient set 1 in ¶§; accept e(v) do ¶§; return 1 in ¶§"""
_TLA_TERMS = r"""
    (¶§); n + (¶§); 1 + 2 * F(n, ¶§); <<¶§>>; {1, ¶§}; - ¶§; ~ ¶§; n[¶§]; [a |-> ¶§]; SUBSET ¶§
    DOMAIN ¶§; IF n = 1 THEN ¶§ ELSE 0; \A v \in {n} : ¶§; CHOOSE v \in {n} : ¶§; n - (¶§)
    LET v == 1 IN ¶§; LET v == ¶§ IN v; CASE n = 1 -> ¶§; [n EXCEPT ![1] = ¶§]; /\ §; n /\ (§)"""
_TERMS = {
    "lip": f"{_NATIVE_TERMS}; ¬ ¶§; ∀ v ∈ {{n}} : ¶§; let v = 1 in ¶§",
    "casm": _NATIVE_TERMS,
    "asm": """
        (¶§); n + (¶§); 1 + 2 * f(n, ¶§); [¶§]; {1, ¶§}; - ¶§; + ¶§; not ¶§; < (¶§) >; n - (¶§)
        if n = 1 then ¶§ else 0 endif; let ($v = 1) in ¶§ endlet; (forall $v in {n} with ¶§)
        switch n case 1: ¶§ endswitch; {$v in {n} | ¶§ : $v}""",
    "tasm": "(¶§); n + (¶§); 1 + 2 * f(n, ¶§); - ¶§; not ¶§; n - (¶§); n implies (¶§)",
    "tla": _TLA_TERMS,
    "c.tla": _TLA_TERMS,
}
_RULES = {
    "lip": f"""{_NATIVE_RULES}; par ¶§; seq ¶§; do in sequence ¶§; perform stepwise ¶§
        case n of 1: ¶§; match n with | 1 -> ¶§; await n = 1 do ¶§; try skip catch ¶§""",
    "casm": f"""{_NATIVE_RULES}; par ¶skip ¶§ ¶endpar; {{ seq ¶skip ¶next ¶§ }}
        seq ¶skip ¶§ ¶endseq; do in sequence ¶skip ¶§ ¶doend; case n of ¶1: ¶§ ¶endcase
        while (n = 1) ¶§; if n = 0 then ¶skip ¶else ¶{{ § }}""",
    "asm": """
        if n = 1 then ¶§ ¶endif; par ¶skip ¶§ ¶endpar; seq ¶skip ¶§ ¶endseq; while n = 1 do ¶§
        forall $v in {n} do ¶§; choose $v in {n} do ¶skip ¶ifnone ¶§; let ($v = 1) in ¶§ ¶endlet
        switch n ¶case 1: ¶§ ¶endswitch; iterate ¶§ ¶enditerate; extend U with $v do ¶§
        try ¶§ ¶catch x skip; local v: Integer [¶§] skip""",
    "tasm": "",
    "tla": r"""
        if n = 1 then ¶§ ¶end if; if (n = 0) then ¶skip ¶else ¶§ ¶end if
        while n = 1 do ¶§ ¶end while; either ¶skip ¶or ¶§ ¶end either
        with v \in {n} do ¶§ ¶end with""",
    "c.tla": r"""
        if (n = 1) ¶§; if (n = 1) { ¶§ ¶}; { ¶§ ¶}; while (n = 1) ¶§; with (v \in {n}) ¶§
        either { skip } ¶or { ¶§ ¶}""",
}


def _forms(table):
    return [form.strip() for line in table.splitlines() for form in line.split(";") if form.strip()]


TERMS = {notation: _forms(table) for notation, table in _TERMS.items()}
RULES = {notation: _forms(table) for notation, table in _RULES.items()}


def nest(rules, terms, line_end=lambda level: "", innermost="x := §"):
    """Each form inside the one before it: first the rules, and then the terms."""
    forms = [*rules, innermost, *terms]
    pieces = [form.replace("¶", line_end(level)).split("§") for level, form in enumerate(forms)]
    return "".join(each[0] for each in pieces) + "n" + "".join(each[1] for each in pieces[::-1])


def indented(level):
    return "\n" + " " * (level + 3)


def nests(notation, size):
    """For each form, a rule that has it `size` times."""
    rules = [nest([form] * size, []) for form in RULES[notation]]
    return rules + [nest([], [form] * size) for form in TERMS[notation]]


_FILLERS = {
    "lip": ("if n > 0 then\n    f({0}) := (n + {0}) * 2 // A note (\n  ", "", ""),
    "casm": ("if n > 0 then\n    f({0}) := (n + {0}) * 2 // A note (\n  ", "par\n  ", " endpar"),
    "asm": ("if n > 0 then\n    x := (n + {0}) * 2 endif // A note (\n  ", "par\n  ", " endpar"),
    "tasm": ("x := (n + {0}) * 2; // A note (\n  ", "", ""),
    "tla": ("if n > 0 then\n    print (n + {0}) * 2 end if; (* A note ( *)\n  ", "", ""),
    "c.tla": ("if (n > 0) {{\n    print (n + {0}) * 2 }}; (* A note ( *)\n  ", "", ""),
}
# `…` is a row of rules, each of which ends its line.
_BLOCKS = {
    "lip": ("if n = 1 then¶…§", "if n = 1 then¶…skip↩else¶…§"),
    "casm": ("par¶…§ endpar", "if n = 1 then {¶…} else {¶…§ }"),
    "asm": ("par¶…§ endpar", "if n = 1 then par¶…skip endpar else seq¶…§ endseq endif"),
    "tasm": (),
    "tla": ("if n = 1 then¶…§ end if", "either¶…skip or¶…§ end either"),
    "c.tla": ("if (n = 1) {¶…§ }", "either {¶…} or {¶…§ }"),
}


def late(notation, rule, size):
    """`rule` after some `size` letters of other rules, in the same block as they."""
    step, opening, closing = _FILLERS[notation]
    count = size // len(step.format(size))
    return model(notation, opening + "".join(map(step.format, range(count))) + rule + closing)


def spread(notation, levels, size):
    """Models of some `size` letters, with a row of rules or terms on each of their `levels`."""

    def row(item, parts=1):
        return item * max(4, size // levels // parts // len(item))

    for form in _BLOCKS[notation]:
        rule = "skip"
        for level in reversed(range(levels)):
            margin = indented(level)
            step = _FILLERS[notation][0].format(1).replace("\n  ", margin)
            filled = form.replace("…", row(step, form.count("…"))).replace("¶", margin)
            rule = filled.replace("↩", indented(level - 1)).replace("§", rule)
        yield model(notation, rule)
    forms = [f"({row('n * 2 + ')}§)", f"f({row('(n), ')}§)"]
    yield from (model(notation, nest([], [form] * levels)) for form in forms)
    if notation in ("casm", "asm"):
        yield model(notation, nest([f"par {row('x := n + 1 ')}§ endpar"] * levels, []))
    if notation == "c.tla":
        yield model(notation, nest([f"{{ {row('print n; ')}§ }}"] * levels, []))
