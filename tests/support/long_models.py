"""Models with very long chains and deep nesting. The first step of each sets `x` to the size."""

_FRAMES = {
    "lip": "function n initially {n}\nfunction x initially 0\nrule Main =\n  {rule}\n",
    "casm": (
        "CoreASM Long\nuse Standard\ninit Main\nfunction n : -> NUMBER initially {n}\n"
        "rule Main =\n  {rule}\n"
    ),
    "asm": (
        "asm long\nsignature:\n  controlled n: Integer\n  controlled x: Integer\ndefinitions:\n"
        "  main rule r_Main =\n  {rule}\ndefault init s0:\n  function n = {n}\n"
    ),
    "tasm": (
        "ENVIRONMENT:\nVARIABLES: Integer n := {n}; Integer x := 0;\nMAIN MACHINE: Long\nRULES:\n"
        "  R: {{ t := 1; if x = 0 then {rule}; }}\n"
    ),
    "tla": (
        "---- MODULE long ----\nEXTENDS Integers\n(* --algorithm long\nvariables n = {n}, x = 0;\n"
        "begin\n  A: {rule}\nend algorithm *)\n====\n"
    ),
    "c.tla": (
        "---- MODULE long ----\nEXTENDS Integers\n(* --algorithm long {{\n"
        "variables n = {n}, x = 0;\n{{ A: {rule} }} }} *)\n====\n"
    ),
}
NOTATIONS = list(_FRAMES)


def model(notation, rule, n=1):
    return _FRAMES[notation].format(rule=rule, n=n)


def else_ifs(notation, size):
    """It is the last branch that fires. Timed ASM has a rule for each."""
    if notation == "tasm":
        rules = (f"  R{k}: {{ t := 1; if n = {k} then x := {k}; }}\n" for k in range(1, size + 1))
        return model(notation, "skip", size).replace("x = 0", "False") + "".join(rules)
    branch, joint, end = {
        "asm": ("if n = {0} then x := {0}", "\n  else ", " endif" * size),
        "tla": ("if n = {0} then x := {0}", "\n  els", " end if"),
        "c.tla": ("if (n = {0}) x := {0}", "\n  else ", ""),
    }.get(notation, ("if n = {0} then x := {0}", "\n  else ", ""))
    return model(notation, joint.join(map(branch.format, range(1, size + 1))) + end, size)


def conditional_terms(notation, size):
    branch, joint, end = {
        "asm": ("if n = {0} then {0}", "\n    else ", " else 0" + " endif" * size),
        "tla": ("IF n = {0} THEN {0}", "\n    ELSE ", " ELSE 0"),
    }.get(notation.removeprefix("c."), ("if n = {0} then {0}", "\n    else ", " else 0"))
    return model(notation, f"x := {joint.join(map(branch.format, range(1, size + 1)))}{end}", size)


def long_sum(notation, size):
    return model(notation, "x := " + " + ".join(["n"] * size))


def foralls(notation, size):
    """PlusCal has no such statement, so there it is the quantifier."""
    names = [f"{'$' * (notation == 'asm')}v{number}" for number in range(size)]
    total = " + ".join(names)
    if notation.endswith("tla"):
        heads = "".join(f"\\A {name} \\in {{n}} : " for name in names)
        return model(notation, f"x := IF {heads}{total} = {size} THEN {size} ELSE 0")
    heads = "".join(f"forall {name} in {{n}} do " for name in names)
    return model(notation, f"{heads}x := {total}")


def brackets(notation, size):
    return model(notation, f"x := {'(' * size}{size}{')' * size}")


def nested_ifs(notation, size):
    opening, closing = {
        "asm": ("if n = 1 then ", " endif"),
        "tla": ("if n = 1 then ", " end if"),
        "c.tla": ("if (n = 1) ", ""),
    }.get(notation, ("if n = 1 then ", ""))
    return model(notation, f"{opening * size}x := {size}{closing * size}")
