"""Nothing that has been promised is taken away. `refresh.py` promises what is new."""

from typing import Annotated, Literal

import pytest
from fastapi import FastAPI
from pydantic import Field, create_model

from tests.backend.promises.compatibility import BREAKS, breaks_in_names, breaks_in_web_api
from tests.backend.promises.surface import SURFACES, parameters_of, snapshot

REQUIRED = ...


@pytest.mark.parametrize("name", SURFACES)
def test_all_that_is_in_the_snapshot_still_works(name):
    assert sorted({*BREAKS[name](snapshot(name), SURFACES[name]())}) == []


def api(sent=None, received=None, path="/things"):
    def model(name, fields):
        return create_model(name, **{"n": (int, REQUIRED)} if fields is None else fields)

    body, app = model("Body", sent), FastAPI()

    @app.post(path, response_model=model("Answer", received))
    def route(thing: body): ...

    document = app.openapi()
    return {"paths": document["paths"], "schemas": document["components"]["schemas"]}


def n(kind, default=REQUIRED):
    return {"n": (kind, default)}


@pytest.mark.parametrize(
    ("old", "new", "if_sent", "if_received"),
    [
        (n(int), n(int) | {"m": (int, 0)}, None, None),
        (n(int), n(int) | {"m": (int, REQUIRED)}, "now needs m", None),
        (n(int), {}, "n is gone", "n is gone"),
        (n(int), n(int, 0), None, "may now lack n"),
        (n(int, 0), n(int, 1), "another default", None),
        (n(int), n(str), "no longer integer", "no longer integer"),
        (n(int), n(int | None), None, "may now be null"),
        (n(int | None), n(int), "no longer null", None),
        (n(list[int]), n(list[str]), "an item is no longer", "an item is no longer"),
        (n(Literal["a"]), n(Literal["a", "b"]), None, None),
        (n(Literal["a", "b"]), n(Literal["a"]), "has lost 'b'", "has lost 'b'"),
        (n(int), n(Annotated[int, Field(le=9)]), "stricter maximum", None),
        (n(Annotated[int, Field(ge=1)]), n(int), None, None),
    ],
)
def test_only_an_incompatible_change_of_a_schema_counts(old, new, if_sent, if_received):
    for way, expected in (("sent", if_sent), ("received", if_received)):
        found = "\n".join(breaks_in_web_api(api(**{way: old}), api(**{way: new})))
        assert expected in found if expected else not found, way


def test_a_route_that_has_moved_is_gone():
    assert [*breaks_in_web_api(api(), api(path="/others"))] == ["POST /things is gone"]


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (lambda a, b=1, d=0, *, c=2, e=3: None, []),
        (lambda a=0, b=1, c=2, **more: None, []),
        (lambda a, b=1: None, ["f has lost c"]),
        (lambda a, *, b=1, c=2: None, ["f takes b in another way"]),
        (lambda a, d=0, b=1, *, c=2: None, ["f takes b in another way"]),
        (lambda a, b=0, *, c=2, d: None, ["f has another default for b", "f now needs d"]),
        (None, ["f is gone"]),
    ],
)
def test_only_an_incompatible_change_of_a_function_counts(new, expected):
    old = {"python": {"f": parameters_of(lambda a, b=1, *, c=2: None)}}
    now = {"g": None} | ({"f": parameters_of(new)} if new else {})
    assert [*breaks_in_names(old, {"python": now})] == expected
