"""What holds for every builtin."""

import subprocess
import sys
from contextlib import suppress
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lipari.library.catalogue import BUILTINS, SHELVES
from lipari.values.errors import ModelError
from tests.engine.library.calling import run
from tests.engine.values.samples import AWKWARD_ATOMS, bag, is_proper, value_of, values

COLLECTIONS = [[], [[0, 1], ["", 2]], range(513), {0, ""}, {*range(257)}, {1: None}, bag(1, 1)]
AWKWARD = [*AWKWARD_ATOMS, *map(value_of, COLLECTIONS)]
# Past two arguments, trying all the awkward values together would take too long.
FEWER = [None, 0, 2, 10**400, 0.5, float("inf"), "a", (), (1, 2), value_of({1: 2})]


@pytest.fixture(autouse=True, scope="module")
def small_limit_on_items():
    """Arbitrary numbers would ask for lists of millions of items, which are slow to check."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("lipari.library.intervals.MOST_ITEMS", 600)
        patch.setattr("lipari.library.lists.MOST_ITEMS", 600)
        yield


def assert_value_or_model_error(builtin, arguments):
    with suppress(ModelError):
        assert is_proper(run(builtin, arguments)), (builtin.name, arguments)


def test_names_are_unique_and_each_has_a_line_of_help():
    assert len(BUILTINS) == sum(len(shelf.builtins) for shelf in SHELVES)
    for name, builtin in BUILTINS.items():
        assert builtin.name == name
        assert len(builtin.implementation.__doc__.splitlines()) == 1


@pytest.mark.parametrize("name", BUILTINS)
def test_awkward_arguments_give_a_value_or_a_model_error(name):
    for arity in BUILTINS[name].arities:
        for arguments in product(AWKWARD if arity <= 2 else FEWER, repeat=arity):
            assert_value_or_model_error(BUILTINS[name], arguments)


@given(st.tuples(values, values, values, values))
def test_arbitrary_arguments_give_a_value_or_a_model_error(arguments):
    for builtin in BUILTINS.values():
        for arity in builtin.arities:
            assert_value_or_model_error(builtin, arguments[:arity])


def run_alone(program):
    return subprocess.run([sys.executable, "-c", program], timeout=120).returncode


def test_the_matcher_is_loaded_late():
    assert run_alone("import sys, lipari.library.catalogue; sys.exit('re2' in sys.modules)") == 0


def test_recursion_through_higher_order_functions_needs_no_machine_stack():
    program = """if True:
        import sys, threading
        from lipari.library.catalogue import BUILTINS

        def apply(function, arguments):
            name, depth = function
            if depth == 0:
                return 0
            implementation, deeper = BUILTINS[name].implementation, (name, depth - 1)
            if name == "zipwith":
                implementation(apply, (1,), (1,), deeper)
            elif name.startswith("fold"):
                implementation(apply, (1,), deeper, 0)
            else:
                implementation(apply, (1,), deeper)
            return 0

        def descend():
            for name in names:
                reached.append(apply((name, 10_000), ()))

        names, reached = [name for name in BUILTINS if BUILTINS[name].higher_order], []
        sys.setrecursionlimit(100_000)
        threading.stack_size(256 * 1024)
        thread = threading.Thread(target=descend)
        thread.start()
        thread.join()
        sys.exit(len(reached) != len(names))
    """
    assert run_alone(program) == 0


@pytest.mark.skipif(sys.platform == "win32", reason="needs an interval timer")
def test_a_signal_stops_a_backtracking_match():
    program = """if True:
        import signal, sys
        from lipari.library.strings import matches

        matches("", "(?=a)(a+)+b")
        signal.signal(signal.SIGALRM, lambda *_: sys.exit(7))
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        matches("a" * 200, "(?=a)(a+)+b")
    """
    assert run_alone(program) == 7
