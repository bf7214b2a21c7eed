"""Puts together all that generated code refers to by name."""

from typing import Any

from lipari.library.intervals import interval_members
from lipari.library.regex import whole_match
from lipari.runtime import basics, functions
from lipari.runtime.callbacks import Callbacks
from lipari.runtime.calls import ByName, Calls, eager
from lipari.runtime.choices import Decimals, Subsets
from lipari.runtime.datatypes import Types
from lipari.runtime.do_block import DoBlock
from lipari.runtime.evaluation import NOTHING, Evaluation, Fork
from lipari.runtime.first_values import FirstValues
from lipari.runtime.inputs import Inputs
from lipari.runtime.instances import Instances
from lipari.runtime.kept import Results, keep
from lipari.runtime.linker import Linker
from lipari.runtime.locations import Membership, Scratch, extended
from lipari.runtime.perform_block import PerformBlock
from lipari.runtime.requests import Requests, deliver
from lipari.runtime.store import Sequence
from lipari.runtime.suspension import Suspensions
from lipari.runtime.updates import BLANK, HALT, has_updates
from lipari.values.atoms import FALSE, TRUE
from lipari.values.lists import LIST_TYPES, make_list, sublist
from lipari.values.maps import make_bag
from lipari.values.order import in_order
from lipari.values.sets import EMPTY_SET, SET_TYPES, make_set
from lipari.values.text import printed


class Support:
    """`get` and `owner` are missing here: `Evaluation` sets them for each move."""

    def __init__(self, evaluation: Evaluation, linker: Linker) -> None:
        self.types = types = Types(evaluation, linker)
        self.first_values = first = FirstValues(evaluation, linker, types)
        self.suspensions = suspensions = Suspensions(evaluation)
        core = basics.Basics(evaluation)
        inputs = Inputs(evaluation, linker, types)
        dynamic = functions.Functions(evaluation, linker, types, inputs, first)
        instances = Instances(evaluation, linker, first)
        requests = Requests(evaluation, linker, suspensions, core)
        self.callbacks = Callbacks(evaluation, linker, requests)
        callables: list[Any] = [
            *(ByName, DoBlock, Fork, Membership, PerformBlock, Scratch, Sequence, Subsets),
            *(make_bag, make_list, make_set, sublist, in_order, printed),
            *(interval_members, whole_match, extended, has_updates, eager, deliver),
            *(basics.not_boolean, basics.holds, basics.truth_or_undef, basics.bound_twice),
            *(basics.domain, basics.are_whole, basics.map_of),
            *(basics.fail, basics.assertion_failed),
            *(basics.key_of, basics.assign, basics.steer),
            *(basics.result_inside, basics.leave_local, basics.without_scratch),
            *(core.visited, core.choose, core.choose_with, core.fresh_element),
            *(core.endless_loop, core.endless_recursion, core.print_at_once),
            *(keep, Results().recall),
            *(core.edit, core.assign_program),
            *(core.assume, core.after_step, core.clear, core.result_of, core.clashes_on),
            *(functions.in_ambient, functions.as_ambient, functions.looked_up),
            *(dynamic.written_in_ambient, dynamic.apply, dynamic.locate, dynamic.tabulated),
            *(dynamic.read_past_ambient, dynamic.locate_past_ambient),
            *(inputs.read_input, inputs.environment_input, inputs.environment_now),
            *(inputs.environment_random, inputs.environment_stepcount, linker.lines_of),
            *(Calls(evaluation, linker).call, first.read_or_first, types.cast, types.fits),
            *(Decimals, types.within_range),
            *(instances.fetch, instances.instantiate, suspensions.wait_until),
            *(requests.request, requests.send, requests.answer_to),
            *(requests.when_done, requests.accept),
        ]
        linker.program.names.update(
            {each.__name__: each for each in callables},
            TRUE=TRUE,
            FALSE=FALSE,
            NOTHING=NOTHING,
            HALT=HALT,
            BLANK=BLANK,
            EMPTY_SET=EMPTY_SET,
            LIST_TYPES=LIST_TYPES,
            SET_TYPES=SET_TYPES,
            evaluation=evaluation,
            store=evaluation.store,
            most_iterations=evaluation.limits.loop_iterations,
            deepest_call=evaluation.limits.call_depth,
        )
