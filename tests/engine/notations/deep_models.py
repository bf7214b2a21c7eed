"""Rules with deep nesting of each kind, and long models that end in one."""

from tests.support.long_models import model

_CONDITIONS = {
    "lip": ("if n = 1 then", ""),
    "casm": ("if n = 1 then", ""),
    "asm": ("if n = 1 then", " endif"),
    "tla": ("if n = 1 then", " end if"),
    "c.tla": ("if (n = 1)", ""),
}
_BLOCKS = {
    "casm": ("par\nskip\n", "\nendpar"),
    "asm": ("seq\nskip\n", "\nendseq"),
    "tla": ("either\nskip;\n", "\nor skip end either"),
    "c.tla": ("{\nskip;\n", "\n}"),
}


def late(notation, rule, size):
    """`rule` after some `size` letters of other rules, in the same block as they."""
    step, opening, closing = {
        "lip": ("if n > 0 then\n    f({0}) := (n + {0}) * 2 // A note (\n  ", "", ""),
        "casm": (
            "if n > 0 then\n    f({0}) := (n + {0}) * 2 // A note (\n  ",
            "par\n  ",
            " endpar",
        ),
        "asm": (
            "if n > 0 then\n    x := (n + {0}) * 2 endif // A note (\n  ",
            "par\n  ",
            " endpar",
        ),
        "tasm": ("x := (n + {0}) * 2; // A note (\n  ", "", ""),
        "tla": ("if n > 0 then\n    print (n + {0}) * 2 end if; (* A note ( *)\n  ", "", ""),
        "c.tla": ("if (n > 0) {{\n    print (n + {0}) * 2 }}; (* A note ( *)\n  ", "", ""),
    }[notation]
    count = size // len(step.format(size))
    return model(notation, opening + "".join(map(step.format, range(count))) + rule + closing)


def nests(notation, size):
    """Rules that are nested `size` deep, in each of the ways that the notation has."""
    is_tla = notation.endswith("tla")
    found = {
        "brackets": f"x := {'(' * size}n{')' * size}",
        "sums": f"x := {'n + (' * size}n{')' * size}",
        "negations": f"x := {'- ' * size}n",
    }
    if notation == "tasm":
        return found
    opening, closing = _CONDITIONS[notation]
    found["ifs"] = f"{f'{opening} ' * size}x := 1{closing * size}"
    lines = (f"{opening}\n{'  ' * (level + 2)}" for level in range(size))
    found["indented ifs"] = f"{''.join(lines)}x := 1{closing * size}"
    names = [f"{'$' * (notation == 'asm')}v{number}" for number in range(size)]
    if is_tla:
        found["quantifiers"] = "x := " + "".join(f"\\A {v} \\in {{n}} : " for v in names) + "TRUE"
    else:
        found["quantifiers"] = "".join(f"forall {v} in {{n}} do " for v in names) + "x := 1"
    if notation in _BLOCKS:
        opening, closing = _BLOCKS[notation]
        found["blocks"] = f"{opening * size}x := 1{closing * size}"
    return found
