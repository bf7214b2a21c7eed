"""Values as text: as `print` writes them, and as the source would spell them."""

import json
import math
from collections.abc import Iterable, Iterator
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal
from typing import Final

from lipari.values.atoms import FunctionValue, Number, RuleValue, TypeValue, Value
from lipari.values.lists import LongList
from lipari.values.maps import BagValue, MapValue
from lipari.values.order import members
from lipari.values.sets import LargeSet, SmallSet

_BITS_AT_ONCE: Final = 2_000
_EXACT: Final = Context(prec=MAX_PREC, Emax=MAX_EMAX)


def printed(value: Value) -> str:
    """What `print` writes: strings have no quotes, at any depth."""
    if isinstance(value, str):
        return value
    if type(value) is int:
        return number_text(value)
    return "".join(_pieces(value, quoted=False, comma=", ", arrow="->"))


def spelled(value: Value, at_most: int | None = None) -> str:
    """The value as a term, cut to about `at_most` characters."""
    pieces = _pieces(value, quoted=True, comma=", ", arrow=" -> ")
    if at_most is None:
        return "".join(pieces)
    text = ""
    for piece in pieces:
        text += piece
        if len(text) > at_most:
            return text[:at_most] + "…"
    return text


def brief(value: Value) -> str:
    """The value as it appears in a message."""
    return spelled(value, 80)


def compact(value: Value) -> str:
    """The value as it appears in a location's name: no spaces outside strings."""
    if type(value) is int:
        return number_text(value)
    return "".join(_pieces(value, quoted=True, comma=",", arrow="->"))


def plain(value: Value) -> str:
    """As `compact`, but strings have no quotes."""
    return "".join(_pieces(value, quoted=False, comma=",", arrow="->"))


def number_text(amount: Number) -> str:
    if isinstance(amount, int) and amount.bit_length() <= _BITS_AT_ONCE:
        return str(amount)
    if isinstance(amount, float) and not math.isfinite(amount):
        return "NaN" if math.isnan(amount) else "Infinity" if amount > 0 else "-Infinity"
    # Decimal has neither an exponent here nor Python's limit on the digits of an int.
    return format(Decimal(repr(amount)) if isinstance(amount, float) else _decimal(amount), "f")


def _decimal(whole: int) -> Decimal:
    """By halves: in one piece the conversion takes quadratic time, and no signal can stop it."""
    if whole.bit_length() <= _BITS_AT_ONCE:
        return Decimal(whole)
    half = whole.bit_length() // 2
    high, low = whole >> half, whole & ((1 << half) - 1)
    return _EXACT.fma(_decimal(high), _EXACT.power(2, half), _decimal(low))


def _pieces(value: Value, *, quoted: bool, comma: str, arrow: str) -> Iterator[str]:
    """The text piece by piece, from a stack, so that depth is no limit and a cut is cheap."""
    pending: list[Iterator[Value]] = [iter((value,))]
    while pending:
        for item in pending[-1]:
            parts = _parts(item, comma, arrow)
            if parts is not None:
                pending.append(parts)
                break
            yield _atom_text(item, quoted)
        else:
            pending.pop()


class _Punctuation(str):
    __slots__ = ()


def _parts(value: Value, comma: str, arrow: str) -> Iterator[Value] | None:
    match value:
        case tuple() | LongList():
            return _enclosed("[", ((item,) for item in value), comma, "]")
        case SmallSet() | LargeSet():
            return _enclosed("{", ((item,) for item in members(value)), comma, "}")
        case BagValue():
            return _enclosed("<<", ((item,) for item in members(value)), comma, ">>")
        case MapValue() if len(value):
            sign = _Punctuation(arrow)
            pairs = ((pair[0], sign, pair[1]) for pair in members(value) if isinstance(pair, tuple))
            return _enclosed("{", pairs, comma, "}")
        case MapValue():
            return iter((_Punctuation("{->}" if comma == "," else "{ -> }"),))
    return None


def _enclosed(
    opening: str, groups: Iterable[tuple[Value, ...]], comma: str, closing: str
) -> Iterator[Value]:
    yield _Punctuation(opening)
    for index, group in enumerate(groups):
        if index:
            yield _Punctuation(comma)
        yield from group
    yield _Punctuation(closing)


def _atom_text(value: Value, quoted: bool) -> str:
    match value:
        case None:
            return "undef"
        case str():
            literal = quoted and not isinstance(value, _Punctuation)
            return json.dumps(value, ensure_ascii=False) if literal else value
        case int() | float():
            return number_text(value)
        case RuleValue() | FunctionValue():
            return f"@{value.name}"
        case TypeValue():
            return value.name
    return repr(value)
