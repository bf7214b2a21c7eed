"""CoreASM's `option` lines."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Final, Literal

from lipari.core.specification import Schedule
from lipari.notations.native.dialect import Dialect
from lipari.notations.native.lowering.scopes import Settings
from lipari.notations.native.surface import Option
from lipari.notations.problems import Problems

_CHECKS: Final[dict[str, Literal["off", "warning", "strict"]]] = {
    "off": "off",
    "warning": "warning",
    "on": "strict",
    "strict": "strict",
}
_POLICIES: Final[dict[str, Schedule]] = {
    "default": "subset",
    "allfirst": "all",
    "onebyone": "turns",
    "onebyoneunfair": "one",
}
_CHANNELS: Final = "DebugInfo.activeChannels"
_POLICY: Final = "SchedulingPolicies.policy"
_TYPES: Final = "Signature.TypeChecking"
_NAMES: Final = "Signature.NoUndefinedId"
# None stands for any text.
_VALUES: Final[dict[str, Iterable[str] | None]] = {
    _CHANNELS: None,
    _POLICY: _POLICIES,
    _TYPES: _CHECKS,
    _NAMES: _CHECKS,
}


@dataclass(frozen=True, slots=True)
class Options:
    settings: Settings
    schedule: Schedule | None
    checks_types: bool


def read_options(lines: Iterable[Option], dialect: Dialect, problems: Problems) -> Options:
    chosen: dict[str, str] = {}
    for option in lines:
        objection = _objection(option, dialect, problems)
        if objection is None:
            chosen[option.name] = option.value
        else:
            problems.report("unknown-option", objection, option.span, "warning")
    channels = frozenset(re.findall(r"\w+", chosen.get(_CHANNELS, "")))
    return Options(
        Settings(channels, _CHECKS[chosen.get(_NAMES, "off")]),
        _POLICIES.get(chosen.get(_POLICY, "")),
        _CHECKS[chosen.get(_TYPES, "off")] == "strict",
    )


def _objection(option: Option, dialect: Dialect, problems: Problems) -> str | None:
    name = option.name
    if name not in _VALUES:
        return f"The option `{name}` has no effect.{problems.suggestion(name, _VALUES)}"
    plugin, values = name.partition(".")[0], _VALUES[name]
    if plugin not in dialect.plugins:
        return f"The option `{name}` has no effect without `use {plugin}`."
    if values is not None and option.value not in values:
        return f"This has no effect: `{name}` is one of {', '.join(values)}."
    return None
