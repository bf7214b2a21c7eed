"""Edits in PlusCal, where a state is a label, and a transition a written or implied `goto`."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Final

from lipari.core.source import Span
from lipari.diagrams.catalogue import Drawing
from lipari.diagrams.control.drawing import Way, state_id
from lipari.diagrams.control.states import State
from lipari.diagrams.editing.requests import (
    AddState,
    AddTransition,
    Change,
    DeleteTransition,
    EditError,
)
from lipari.diagrams.editing.states import elsewhere, outline
from lipari.diagrams.editing.text import Proposal, Wording, inserted, one_line
from lipari.diagrams.editing.transitions import ControlEdits, ends, has_term
from lipari.values.atoms import Value

_END: Final = "Done"
_GOTO: Final = re.compile(r"goto\s+(\w+)")
_LINE_HEAD: Final = re.compile(r"[ \t]*(?:\w+[ \t]*:(?!=)[+-]?[ \t]*)?")
_LINE_TAIL: Final = re.compile(r"[ \t]*;[ \t]*(?:\\\*.*)?$", re.MULTILINE)
_TRANSLATION: Final = re.compile(r"BEGIN TRANSLATION.*?END TRANSLATION", re.DOTALL)
_COMPARISON: Final = re.compile(r"\bpc'?(?:\[[^\]]*\])?\s*(?:=|#|/=|\\(?:not)?in\s*\{[^{}]*)\s*\Z")
_LONGEST_COMPARISON: Final = 1_000
_MOST_PLACES_TRIED: Final = 6
_NO_PLACE: Final = "This transition has no `goto`, nor a place where one could stand."


class LabelEdits(ControlEdits):
    no_redirection = "A `goto` there would leave its process, or change other transitions too."

    def _text(self, span: Span) -> str:
        return self.model.sources[span.file].text[span.start : span.end]

    def _new_value(self, given: str) -> Value:
        if given.strip() and not re.fullmatch(r"[A-Za-z]\w*", given.strip(), re.ASCII):
            raise EditError("A label has letters, digits and `_`, and starts with a letter.")
        return super()._new_value(given)

    def _label_of(self, state: State) -> Span | None:
        """None for `Done`, and for a label that was added or renamed on reading."""
        label = re.compile(rf"({re.escape(str(state.value))})\s*:(?!=)")
        for _, entry, _ in state.homes:
            file, start, _ = entry.span
            if found := label.match(self.model.sources[file].text, start):
                return Span(file, *found.span(1))
        return None

    def _goto(self, identity: str) -> str:
        state = self.state(identity)
        if state.value != _END and not self._label_of(state):
            message = f"The label `{state.value}` is not written in the text."
            raise EditError(message, state.span or self.anchor)
        return f"goto {state.value}"

    def _jump(self, way: Way) -> Span | None:
        """Its `goto`, or the last sign of the statement after which control simply goes on."""
        span = way.go.rule.span if way.go else None
        is_jump = span and (span.end - span.start == 1 or _GOTO.fullmatch(self._text(span)))
        return span if is_jump else None

    def _after(self, span: Span, statements: list[str]) -> Change:
        """On lines of their own, if what ends here ends its line."""
        text = self.model.sources[span.file].text
        end = span.end - (text[span.end - 1] == ";")
        tail = _LINE_TAIL.match(text, end)
        if not tail:
            return inserted(span.file, end, "".join(f"; {each}" for each in statements))
        head = _LINE_HEAD.match(text, self.layout.line_start(span))
        indent = re.sub(r"\S", " ", head[0]) if head else ""
        return inserted(span.file, tail.end(), "".join(f"\n{indent}{s};" for s in statements))

    def _is_written(self, jump: Span) -> bool:
        return jump.end - jump.start > 1

    def add_state(self, edit: AddState) -> Proposal:
        """After a `goto`, where control does not come by itself."""
        name = self._new_value(edit.name)
        new, idling = state_id(name), f"{name}: goto {name}"
        jumps = {jump: way for way in self.drawing.ways if (jump := self._jump(way))}
        places = sorted(jumps, key=lambda jump: (self._is_written(jump), jump), reverse=True)

        def wordings() -> Iterator[Wording]:
            # An algorithm without labels gets them on reading, but only while it has none.
            has_labels = any(map(self._label_of, self.machine.states.values()))
            for jump in places[:_MOST_PLACES_TRIED] if has_labels else ():
                target = self.state(jumps[jump].transition.target).value
                onward = [] if self._is_written(jump) else [f"goto {target}"]
                yield [self._after(jump, [*onward, idling])]

        def is_right(after: Drawing) -> bool:
            is_there = ends(outline(after)) == ends(outline(self.drawing)) + Counter([(new, new)])
            return is_there and elsewhere(after, new) == elsewhere(self.drawing)

        refusal = "The text has no place for a label that control would not run into."
        return Proposal(wordings(), is_right, self.anchor, refusal)

    def renaming(self, state: State, new: Value) -> Wording:
        """The label, each `goto`, and each string that `pc` is compared with."""
        label, old = self._label_of(state), re.escape(str(state.value))
        if label is None:
            raise EditError("This label is not written in the text.", state.span or self.anchor)
        mention = re.compile(rf'\bgoto\s+({old})\b|"({old})"|\b({old})\(')
        spans = [label]
        for file, source in self.model.sources.items():
            # The translator writes its part anew.
            text = _TRANSLATION.sub(lambda found: " " * len(found[0]), source.text)
            for found in mention.finditer(text):
                spans.append(Span(file, *found.span(found.lastindex or 0)))
                before = text[max(found.start() - _LONGEST_COMPARISON, 0) : found.start()]
                if not (found[1] or (found[2] and _COMPARISON.search(before))):
                    raise EditError("This may or may not mean the label.", spans[-1])
        return [Change(span, str(new)) for span in sorted(spans)]

    def add_transition(self, edit: AddTransition) -> Proposal:
        """The transition that ends the step in any case becomes the alternative."""
        source, goto = self.state(edit.source), self._goto(edit.target)
        guard = one_line(edit.guard, "the guard")
        leaving = [w for w in self.drawing.ways if w.go and w.transition.source == edit.source]
        jump = self._jump(leaving[0]) if len(leaving) == 1 else None
        if jump is None:
            message = "This step has no one end at which it could branch."
            raise EditError(message, self._label_of(source) or self.anchor)
        if not guard:
            raise EditError("This state has a transition already, so the new one needs a guard.")
        old = self._text(jump) if self._is_written(jump) else ""
        if re.search(r"\bend\s+algorithm\b", self.model.sources[jump.file].text):
            test = f"if {guard} then {goto}; {f'else {old}; ' * bool(old)}end if"
        else:
            test = f"if ({guard}) {{ {goto} }}{f' else {{ {old} }}' * bool(old)}"
        wording = [Change(jump, test) if old else self._after(jump, [test])]

        def is_right(after: Drawing) -> bool:
            return self._has_one_more(after, edit) and has_term(after, guard)

        return Proposal([wording], is_right, jump, _NO_PLACE)

    def redirection(self, way: Way, target: str) -> Wording:
        goto, jump = self._goto(target), self._jump(way)
        if jump is None:
            raise EditError(_NO_PLACE, way.go.rule.span if way.go else self.anchor)
        return [Change(jump, goto) if self._is_written(jump) else self._after(jump, [goto])]

    def delete(self, edit: DeleteTransition) -> Proposal:
        _, go = self._way(edit.transition)
        raise EditError("In PlusCal every way through a step ends at some label.", go.rule.span)

    def guardings(self, way: Way, guard: str) -> list[Wording]:
        jump = self._jump(way)
        if jump is None:
            return []
        waiting = f"await {guard}"
        if self._is_written(jump):
            return [[inserted(jump.file, jump.start, f"{waiting}; ")]]
        return [[self._after(jump, [waiting])]]
