"""The diagrams that a model has, each drawn when it is asked for."""

from collections.abc import Callable
from functools import partial
from typing import Final, TypeAlias

from lipari.core.specification import ModuleDeclaration, RuleDeclaration
from lipari.core.terms import Fetch
from lipari.diagrams.blocks import BlockDrawing, has_block
from lipari.diagrams.control.drawing import ControlDrawing
from lipari.diagrams.control.states import StateMachine
from lipari.diagrams.control.survey import Usage, survey
from lipari.diagrams.model import Machine, Model
from lipari.diagrams.modules import ModuleDrawing
from lipari.diagrams.picture import Diagram, DiagramChoice, DiagramError, DiagramKind, DiagramStyle

Drawing: TypeAlias = ControlDrawing | BlockDrawing | ModuleDrawing

USUAL_STYLE: Final = DiagramStyle()


class Catalogue:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.choices: dict[str, DiagramChoice] = {}
        """The most telling first."""
        self._drawers: dict[str, Callable[[DiagramStyle], Drawing]] = {}
        self._machines: dict[str, StateMachine] = {}
        own = [machine for machine in model.machines if machine.reach is model.main.reach]
        for machine in own:
            self._add_locations(machine)
        has_modules = len(model.machines) > 1 or bool(model.main.reach.every(Fetch))
        if has_modules:
            self._add("modules", "", "Modules", lambda style: ModuleDrawing(model))
        for machine in own:
            self._add_blocks(machine)
        for machine in model.machines:
            if machine not in own:
                self._add_locations(machine)
                self._add_blocks(machine)

    @property
    def suggested(self) -> list[DiagramChoice]:
        return [choice for choice in self.choices.values() if choice.is_suggested]

    def _add(
        self,
        kind: DiagramKind,
        name: str,
        title: str,
        draw: Callable[[DiagramStyle], Drawing],
        is_suggested: bool = True,
    ) -> None:
        identity = f"{kind}:{name}" if name else kind
        self.choices[identity] = DiagramChoice(identity, kind, title, is_suggested)
        self._drawers[identity] = draw

    def _add_locations(self, machine: Machine) -> None:
        for usage in survey(machine):
            name = self.model.qualified(machine, usage.function)
            draw = partial(self._control, name, machine, usage)
            self._add("control", name, f"Control states of {name}", draw, usage.is_control)

    def _control(self, name: str, machine: Machine, usage: Usage, style: DiagramStyle) -> Drawing:
        if name not in self._machines:
            self._machines[name] = StateMachine(self.model, machine, usage)
        return ControlDrawing(self._machines[name], style)

    def _add_blocks(self, machine: Machine) -> None:
        declarations = machine.declarations
        if machine.module is None:
            in_modules = {each for other in self.model.machines[1:] for each in other.declarations}
            uncalled = [r for r in machine.specification.rules.values() if r not in in_modules]
            declarations = list(dict.fromkeys([*declarations, *uncalled]))
        for each in declarations:
            if isinstance(each, RuleDeclaration | ModuleDeclaration) and has_block(each):
                name = self.model.qualified(machine, "" if each is machine.module else each.name)
                draw = partial(BlockDrawing, self.model, machine, each)
                self._add("blocks", name, f"Blocks of {name}", draw)

    def drawing(self, identity: str, style: DiagramStyle = USUAL_STYLE) -> Drawing:
        if identity not in self._drawers:
            raise DiagramError(f"{self.model.file} has no diagram `{identity}`.")
        return self._drawers[identity](style)

    def diagram(self, identity: str, style: DiagramStyle = USUAL_STYLE) -> Diagram:
        return self.drawing(identity, style).diagram(identity, self.choices[identity].title)
