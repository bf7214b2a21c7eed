"""Gathers a file with all the modules that it imports, each once."""

from dataclasses import dataclass, field
from typing import Final

from lipari.core.limits import Limits
from lipari.core.source import Loader, Source, SourceUnavailableError
from lipari.notations import recognition
from lipari.notations.admission import Admission
from lipari.notations.asmeta import syntax
from lipari.notations.asmeta.parsing.modules import Parser
from lipari.notations.problems import Problems
from lipari.notations.typography import path_of

_ALWAYS_THERE: Final = ("standardlibrary", "ctllibrary", "ltllibrary")
_TIME_LIBRARY: Final = Source(
    "<TimeLibrary>",
    """module TimeLibrary
export *
signature:
  enum domain TimerUnit = {NANOSEC | MILLISEC | SEC | MIN | HOUR}
  abstract domain Timer
  monitored mCurrTimeHours: Integer
  monitored mCurrTimeMins: Integer
  monitored mCurrTimeSecs: Integer
  monitored mCurrTimeMillisecs: Integer
  monitored mCurrTimeNanosecs: Integer
  controlled timerUnit: Timer -> TimerUnit
  controlled start: Timer -> Integer
  controlled duration: Timer -> Integer
  derived currentTime: Timer -> Integer
  derived expired: Timer -> Boolean
definitions:
  function currentTime($timer in Timer) =
    switch timerUnit($timer)
      case HOUR: mCurrTimeHours
      case MIN: mCurrTimeMins
      case SEC: mCurrTimeSecs
      case MILLISEC: mCurrTimeMillisecs
      case NANOSEC: mCurrTimeNanosecs
    endswitch
  function expired($timer in Timer) = start($timer) + duration($timer) <= currentTime($timer)
  rule r_set_timer_unit($timer in Timer, $to in TimerUnit) = timerUnit($timer) := $to
  rule r_set_duration($timer in Timer, $to in Integer) = duration($timer) := $to
  rule r_reset_timer($timer in Timer) = start($timer) := currentTime($timer)
""",
)


@dataclass
class Imports:
    loader: Loader
    limits: Limits
    problems: Problems
    sources: dict[str, Source] = field(default_factory=dict)
    modules: dict[str, syntax.Module] = field(default_factory=dict)
    in_order: list[syntax.Module] = field(default_factory=list)
    """Each after those that it imports."""

    def __post_init__(self) -> None:
        self._admission = Admission(recognition.ASMETAL, self.limits, "Imports")

    def add(self, source: Source, depth: int = 0) -> syntax.Module:
        self._admission.count(source)
        self.sources[source.name] = source
        module = self.modules[source.name] = Parser(source, self.limits, self.problems).module()
        for clause in module.imports:
            if imported := self._imported(clause.path, depth + 1):
                module.imported.append((clause, imported))
        self.in_order.append(module)
        return module

    def _imported(self, path: syntax.Name, depth: int) -> syntax.Module | None:
        reference = path_of(path.text)
        last = reference.rpartition("/")[2].lower().removesuffix(".asm")
        if last in _ALWAYS_THERE:
            return None
        if last == "timelibrary":
            return self.modules.get(_TIME_LIBRARY.name) or self.add(_TIME_LIBRARY)
        is_address = "://" in reference or "@" in last
        if not (is_address or reference.lower().endswith(".asm")):
            reference += ".asm"
        try:
            name = self.loader.resolve(reference, path.span.file)
            if name in self.modules:
                return self.modules[name]
            source = Source(name, self.loader.read(name))
        except SourceUnavailableError as error:
            self.problems.report("unavailable-file", str(error), path.span)
            return None
        if objection := self._admission.objection(source, depth):
            self.problems.report(*objection, path.span)
            return None
        return self.add(source, depth)
