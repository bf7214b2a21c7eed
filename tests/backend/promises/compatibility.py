"""Finds the changes between two surfaces that could break a program written for the older."""

from dataclasses import dataclass
from math import inf

# No path refers to the websockets' messages. True is for those that a client sends.
MESSAGES = {"ProjectCommand": True, "ProjectEvent": False, "RunCommand": True, "RunEvent": False}
UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems")


def breaks_in_web_api(old, new):
    sent, received = (_Comparison(old["schemas"], new["schemas"], way) for way in (True, False))
    for path, operations in old["paths"].items():
        for method, before in operations.items():
            where = f"{method.upper()} {path}"
            if not (after := new["paths"].get(path, {}).get(method)):
                yield f"{where} is gone"
                continue
            yield from sent.breaks(_request(before), _request(after), where)
            yield from received.breaks(_answers(before), _answers(after), f"{where} answer")
    for name, is_sent in MESSAGES.items():
        if name in old["schemas"] and name not in new["schemas"]:
            yield f"{name} is gone"
        elif name in old["schemas"]:
            yield from (sent if is_sent else received).breaks({"$ref": name}, {"$ref": name}, name)


def _bodies(holder):
    content = holder.get("content", {})
    return {"properties": {kind: each.get("schema", {}) for kind, each in content.items()}}


def _request(operation):
    """Its parameters and its body, as the fields of one object."""
    parts = {f"{p['in']} {p['name']}": p for p in operation.get("parameters", ())}
    if body := operation.get("requestBody"):
        parts["body"] = body | {"schema": _bodies(body)}
    return {
        "properties": {name: part["schema"] for name, part in parts.items()},
        "required": [name for name, part in parts.items() if part.get("required")],
    }


def _answers(operation):
    return {"properties": {code: _bodies(each) for code, each in operation["responses"].items()}}


@dataclass
class _Comparison:
    """What is sent may be taken more leniently, and what is received may hold more."""

    old: dict
    new: dict
    is_sent: bool

    def breaks(self, before, after, where, assumed=frozenset()):
        """A pair that is `assumed` is being compared further up, in a recursive schema."""
        if "$ref" in before and "$ref" in after:
            if (pair := (before["$ref"], after["$ref"])) in assumed:
                return
            assumed |= {pair}
        befores, afters = [*_alternatives(before, self.old)], [*_alternatives(after, self.new)]
        for each in befores:
            if self.is_sent or each.get("type") != "null":
                attempts = ([*self._in_one(each, other, where, assumed)] for other in afters)
                yield from min(attempts, key=len)
        types = {each.get("type") for each in befores}
        if not self.is_sent and None not in types:
            for kind in {each.get("type") for each in afters} - types:
                yield f"{where} may now be {kind or 'anything'}"

    def _in_one(self, before, after, where, assumed):
        was, now = before.get("type"), after.get("type")
        is_wider = self.is_sent and (now is None or (was, now) == ("integer", "number"))
        if was != now and not is_wider and (was or self.is_sent):
            yield f"{where} is no longer {was or 'anything'}"
        old_values, new_values = _values(before), _values(after)
        if new_values and old_values:
            yield from (f"{where} has lost {v!r}" for v in old_values if v not in new_values)
        elif new_values and self.is_sent:
            yield f"{where} now takes only {new_values}"
        for name, field in before.get("properties", {}).items():
            if (other := after.get("properties", {}).get(name)) is None:
                yield f"{where}: {name} is gone"
                continue
            yield from self.breaks(field, other, f"{where}: {name}", assumed)
            if self.is_sent and "default" in field and field["default"] != other.get("default"):
                yield f"{where}: {name} has another default"
        for old_part, new_part in zip(_parts(before), _parts(after), strict=False):
            yield from self.breaks(old_part, new_part, f"{where}: an item", assumed)
        old_needs, new_needs = (set(each.get("required", ())) for each in (before, after))
        if self.is_sent:
            yield from (f"{where} now needs {name}" for name in new_needs - old_needs)
            yield from (f"{where} has a stricter {key}" for key in _tightened(before, after))
        else:
            lapsed = (old_needs - new_needs) & after.get("properties", {}).keys()
            yield from (f"{where} may now lack {name}" for name in lapsed)


def _alternatives(schema, components):
    if "$ref" in schema:
        yield from _alternatives(components[schema["$ref"].rpartition("/")[2]], components)
    elif choices := schema.get("anyOf") or schema.get("oneOf"):
        for each in choices:
            yield from _alternatives(each, components)
    else:
        yield schema


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum")


def _parts(schema):
    parts = [
        *schema.get("prefixItems", ()),
        schema.get("items"),
        schema.get("additionalProperties"),
    ]
    return [each for each in parts if isinstance(each, dict)]


def _tightened(before, after):
    yield from (key for key in UPPER_BOUNDS if after.get(key, inf) < before.get(key, inf))
    yield from (key for key in LOWER_BOUNDS if after.get(key, -inf) > before.get(key, -inf))
    if after.get("pattern") not in (None, before.get("pattern")):
        yield "pattern"


def breaks_in_names(old, new):
    for section, entries in old.items():
        for name, parameters in entries.items():
            if name not in new[section]:
                yield f"{name} is gone"
            elif (parameters is None) != (new[section][name] is None):
                yield f"{name} is another kind of thing"
            elif parameters is not None:
                yield from _breaks_in_call(name, parameters, new[section][name])


def _breaks_in_call(function, old, new):
    places = {each["name"]: (place, each) for place, each in enumerate(new)}
    for place, before in enumerate(old):
        new_place, after = places.pop(before["name"], (None, None))
        if after is None:
            yield f"{function} has lost {before['name']}"
        elif after["kind"] not in (before["kind"], "POSITIONAL_OR_KEYWORD") or (
            before["kind"].startswith("POSITIONAL") and place != new_place
        ):
            yield f"{function} takes {before['name']} in another way"
        elif "default" in before and before["default"] != after.get("default"):
            yield f"{function} has another default for {before['name']}"
    for name, (_, added) in places.items():
        if "default" not in added and not added["kind"].startswith("VAR"):
            yield f"{function} now needs {name}"


BREAKS = {"openapi": breaks_in_web_api, "names": breaks_in_names}
