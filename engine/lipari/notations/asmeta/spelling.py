"""Values as AsmetaL writes them. Where the domain is known, Asmeta reads them too."""

from lipari.core.specification import written_name
from lipari.library.checked import complex_text
from lipari.notations.asmeta import domains
from lipari.notations.asmeta.domains import ANY, Domain
from lipari.values.atoms import RuleValue, Value
from lipari.values.lists import LIST_TYPES
from lipari.values.maps import BagValue, MapValue
from lipari.values.order import enumerated
from lipari.values.sets import SET_TYPES
from lipari.values.text import number_text, spelled


def spelled_in(value: Value, domain: Domain = ANY) -> str:
    base = domain.base
    if isinstance(value, str):
        if base == domains.CHAR:
            return "'\\''" if value == "'" else repr(value)
        return f'"{value}"'
    if isinstance(value, int):
        suffix = {domains.REAL: ".0", domains.NATURAL: "n" * (value >= 0)}.get(base, "")
        return number_text(value) + suffix
    if isinstance(value, RuleValue):
        return f"<<{written_name(value.name)}>>"
    if isinstance(value, (*LIST_TYPES, *SET_TYPES, BagValue, MapValue)):
        return str(complex_text(value)) if base == domains.COMPLEX else _collection(value, base)
    return spelled(value)


def _collection(value: Value, domain: Domain) -> str:
    items = enumerated(value) or ()
    parts = domain.parts
    if isinstance(value, MapValue):
        keys, values = parts if len(parts) == 2 else (ANY, ANY)
        pairs = (pair for pair in items if isinstance(pair, tuple))
        inner = ", ".join(f"{spelled_in(k, keys)} -> {spelled_in(v, values)}" for k, v in pairs)
        return f"{{{inner or '->'}}}"
    if domain.kind == "Prod" and len(parts) == len(items):
        return f"({', '.join(map(spelled_in, items, parts))})"
    inner = ", ".join(spelled_in(item, parts[0] if len(parts) == 1 else ANY) for item in items)
    if isinstance(value, BagValue):
        return f"< {inner} >" if inner.startswith("<") else f"<{inner}>"
    return f"[{inner}]" if isinstance(value, LIST_TYPES) else f"{{{inner}}}"
