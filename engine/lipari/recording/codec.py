"""Values as JSON, exactly. What JSON has no form for is an object with one tag."""

import json
import sys
import zlib
from functools import lru_cache
from typing import Any, Final

from lipari.recording.segments import RecordError
from lipari.runtime.edits import Edit
from lipari.values.atoms import (
    FALSE,
    TRUE,
    Constant,
    Element,
    FunctionValue,
    RuleValue,
    Truth,
    TypeValue,
    Value,
    number,
)
from lipari.values.lists import LongList, make_list
from lipari.values.maps import BagValue, MapValue, make_bag, make_map
from lipari.values.order import members
from lipari.values.sets import LargeSet, SmallSet, make_set

FORMAT: Final = 1

_TAGGERS: Final[dict[type, Any]] = {
    Truth: lambda value: value is TRUE,
    Constant: lambda value: {"constant": value.name},
    Element: lambda value: {"element": (value.label, value.serial, value.module_file)},
    RuleValue: lambda value: {"rule": (value.name, value.file)},
    FunctionValue: lambda value: {"function": (value.name, value.file)},
    TypeValue: lambda value: {"type": value.name},
    LongList: LongList.flat,
    SmallSet: lambda value: {"set": members(value)},
    LargeSet: lambda value: {"set": members(value)},
    BagValue: lambda value: {"bag": members(value)},
    MapValue: lambda value: {"map": members(value)},
    Edit: lambda value: {"edit": (value.kind, value.changes)},
}
_READERS: Final[dict[str, Any]] = {
    "constant": Constant,
    "element": lambda parts: Element(*parts),
    "rule": lambda parts: RuleValue(*parts),
    "function": lambda parts: FunctionValue(*parts),
    "type": TypeValue,
    "set": make_set,
    "bag": make_bag,
    "map": make_map,
    "edit": lambda parts: Edit(parts[0], [(k, adds is TRUE, v) for k, adds, v in parts[1]]),
}
_ENCODER: Final = json.JSONEncoder(
    separators=(",", ":"), check_circular=False, default=lambda value: _TAGGERS[type(value)](value)
)

# Whole numbers are of any size.
sys.set_int_max_str_digits(0)


def encode(value: object) -> str:
    return _ENCODER.encode(value)


def decode(text: str) -> Any:
    return revive(json.loads(text))


@lru_cache(maxsize=1024, typed=True)
def tagged(agent: Value) -> object:
    """Encodes as the agent does, but faster."""
    return _TAGGERS[Constant](agent) if type(agent) is Constant else agent


def revive(data: Any) -> Any:
    """The value that parsed JSON stands for."""
    kind = type(data)
    if kind is list:
        return make_list([each if type(each) in (int, str) else revive(each) for each in data])
    if kind is dict:
        ((tag, parts),) = data.items()
        return _READERS[tag](revive(parts))
    if kind is bool:
        return TRUE if data else FALSE
    return number(data) if kind is float else data


def pack(fields: dict[str, object], **encoded: str) -> bytes:
    """A compressed JSON object with its format. `encoded` are fields that are JSON already."""
    head = encode({**fields, "format": FORMAT})[:-1]
    text = head + "".join(f',"{name}":{part}' for name, part in encoded.items()) + "}"
    return zlib.compress(text.encode("ascii"), 1)


def unpack(blob: bytes) -> dict[str, Any]:
    try:
        fields: dict[str, Any] = json.loads(zlib.decompress(blob))
        version = fields["format"]
    except (zlib.error, ValueError, KeyError, TypeError):
        raise RecordError("A part of this run's record is damaged.") from None
    if version != FORMAT:
        raise RecordError(f"This run is in format {version}, which needs a newer Lipari.")
    return fields
