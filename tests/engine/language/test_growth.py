"""The work of a check, counted in calls, grows in line with a chain of definitions."""

import sys

import pytest

from lipari.core.limits import Limits
from lipari.language.models import Models
from tests.support.models import loader_for, simulate


def pluscal(size):
    chain = "".join(f"D{n} == D{n - 1} + 1\n" for n in range(1, size + 1))
    algorithm = f"variables x = 0;\ndefine\nD0 == x\n{chain}end define;\nbegin A: x := D{size};\n"
    return (
        f"---- MODULE m ----\nEXTENDS Integers\n(*--algorithm m\n{algorithm}end algorithm *)\n===="
    )


def asmetal(size):
    headings = "".join(f"derived d{n}: Integer\n" for n in range(size + 1))
    chain = "".join(f"function d{n} = d{n - 1} + 1\n" for n in range(1, size + 1))
    return (
        f"asm m\nsignature:\ncontrolled x: Integer\n{headings}definitions:\nfunction d0 = x\n"
        f"{chain}main rule r_Main = x := d{size}\ndefault init s0:\nfunction x = 0\n"
    )


def lipari(size):
    chain = "".join(f"derived d{n} = d{n - 1} + 1\n" for n in range(1, size + 1))
    return f"function x initially 0\nderived d0 = x\n{chain}rule Main = x := d{size}\n"


def calls_in_check(text, file):
    calls, earlier = [], sys.getprofile()
    sys.setprofile(lambda *_: calls.append(None))
    try:
        reading = Models().get(file, loader_for(text, file), Limits()).checked
    finally:
        sys.setprofile(earlier)
    assert not reading.has_errors
    return len(calls)


@pytest.mark.parametrize(
    ("file", "chain"), [("m.tla", pluscal), ("m.asm", asmetal), ("m.lip", lipari)]
)
def test_four_times_the_definitions_are_at_most_four_times_the_work(file, chain):
    assert simulate(chain(100), steps=1, file=file).state["x"] == 100
    calls_in_check(chain(1), file)
    assert calls_in_check(chain(400), file) < 4.1 * calls_in_check(chain(100), file)
