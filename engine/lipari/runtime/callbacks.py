"""`when done`: rules that run, in sequence, ahead of their agent's program."""

from collections.abc import Callable
from typing import Any

from lipari.compiler.calls import place_name
from lipari.compiler.frame import Site
from lipari.core import modular
from lipari.core.nodes import Node
from lipari.runtime.edits import Edit
from lipari.runtime.evaluation import Blocked, Evaluation
from lipari.runtime.linker import Linker
from lipari.runtime.locations import CALLBACKS
from lipari.runtime.requests import Requests, deliver
from lipari.runtime.scope import OUTERMOST, scope_from
from lipari.runtime.store import Sequence
from lipari.runtime.updates import Updates


class Callbacks:
    def __init__(self, evaluation: Evaluation, linker: Linker, requests: Requests) -> None:
        self._evaluation, self._linker, self._requests = evaluation, linker, requests

    def run_before(self, program: Callable[..., None], updates: Updates) -> None:
        evaluation = self._evaluation
        pending = evaluation.get((CALLBACKS, evaluation.agent)) or ()
        answered = [(each, self._requests.answer_to(each[0])) for each in pending]
        due = [(callback, results) for callback, results in answered if results is not None]
        if not due:
            program(updates, OUTERMOST, None)
            return
        sequence = Sequence(evaluation.store)
        if all(self._run(sequence, callback, results) for callback, results in due):
            sequence.fire(self._unless_blocked(program))
        sequence.close(updates)

    def _run(self, sequence: Sequence, callback: Any, results: Any) -> bool:
        _, places, (file, name), captured, scope = callback
        node = self._node(file, name)
        site = self._linker.program.site(Site(node.span, None))
        done = Edit("queue", [(callback, False, None)])
        stored: Updates = [((CALLBACKS, self._evaluation.agent), done, site)]
        deliver(stored, results, places, site)
        if not sequence.fire(stored):
            return False
        in_instance = self._evaluation.owner is not None
        body = self._linker.program.function(self._linker.unit(file), node, in_instance)
        part: Updates = []
        body(part, scope_from(scope), None, *captured)
        return sequence.fire(part)

    def _node(self, file: str, name: str) -> Node:
        rules = self._linker.unit(file).reach.every(modular.WhenDone)
        return next(node for node in rules if place_name(node.span) == name)

    def _unless_blocked(self, program: Callable[..., None]) -> Updates:
        """The program may be waiting for what a later callback will do."""
        evaluation = self._evaluation
        before = list(evaluation.at_once), dict(evaluation.memory)
        open_sequences = len(evaluation.store.open)
        updates: Updates = []
        try:
            program(updates, OUTERMOST, None)
        except Blocked:
            evaluation.store.unwind(open_sequences)
            evaluation.at_once, evaluation.memory = before
            evaluation.waits = []
            return []
        return updates
