"""Sends a server what Schemathesis generates. `test_fuzzing.py` runs it, and gives it its plan.

It has a process of its own, so that it can be isolated, and because Hypothesis takes constants from
whichever modules happen to be imported.
"""

import json
import sys
from contextlib import suppress

import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.control import SkipTest
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi.checks import response_schema_conformance

CHECKS = [not_a_server_error, response_schema_conformance]
# What these take away, other operations need.
ENDINGS = ["remove_team_member", "delete_any_run", "delete_run", "delete_project", "sign_out"]

HALF_A_CHARACTER = "\ud800"
# Values that a schema allows or overlooks, and that a database or an encoder may choke on.
AWKWARD = ["a\0b", HALF_A_CHARACTER, "../" * 40, "%", "9" * 5_000, 2**63, 2**31, -1]


def harm_of(operation):
    name = operation.definition.raw["operationId"]
    last = ENDINGS.index(name) if name in ENDINGS else -1
    return last, name.startswith("leave_"), operation.method == "delete", operation.method != "get"


def with_known_things(value, known):
    if isinstance(value, dict):
        return {
            name: known[name] if name in known else with_known_things(part, known)
            for name, part in value.items()
        }
    return value


def with_awkward(value, awkward, known):
    """Puts it in place of every other value of its type."""
    if isinstance(value, dict):
        return {k: v if k in known else with_awkward(v, awkward, known) for k, v in value.items()}
    if isinstance(value, list):
        return [with_awkward(each, awkward, known) for each in value]
    return awkward if type(value) is type(awkward) else value


def fuzz(operation, mode, plan, session, faults):
    # Made-up ids would get no further than the check of rights.
    names = [each.name for each in operation.path_parameters]
    in_path = {name: plan["ids"][name] for name in names if name in plan["ids"]}
    cookie = next(each for start, each in plan["cookies"] if operation.path.startswith(start))
    cases = operation.as_strategy(mode, path_parameters=in_path or None)

    @seed(plan["seed"])
    @settings(
        max_examples=plan["examples"],
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(cases, st.integers(0, 3), st.none() | st.sampled_from(AWKWARD))
    def send(case, strangeness, awkward):
        if mode is GenerationMode.POSITIVE and strangeness < 3:
            known = plan["names"] | (plan["details"] if strangeness < 2 else {})
            case.path_parameters = with_known_things(case.path_parameters, known)
            case.query = with_known_things(case.query, known)
            case.body = with_known_things(case.body, known)
        request = case.as_transport_kwargs(plan["url"]) | {"cookies": cookie}
        if mode is GenerationMode.POSITIVE and awkward:
            # An address cannot spell half a character.
            for part in ("json",) if awkward == HALF_A_CHARACTER else ("json", "params"):
                request[part] = with_awkward(request.get(part), awkward, plan["names"])
        session.cookies.clear()
        response = session.request(**request, allow_redirects=False, timeout=plan["patience"])
        try:
            case.validate_response(response, checks=CHECKS)
        except FailureGroup as failures:
            faults.setdefault(operation.label, str(failures)[:2_000])

    # Some operations take nothing that could be made wrong.
    with suppress(SkipTest, Unsatisfiable):
        send()


def main():
    plan, faults = json.load(sys.stdin), {}
    api = schemathesis.openapi.from_dict(plan["schema"])
    # A made-up token would count in place of the cookie, and get no further than the gate.
    api.config.generation.update(with_security_parameters=False)
    with requests.Session() as session:
        session.trust_env = False
        for operation in sorted((each.ok() for each in api.get_all_operations()), key=harm_of):
            for mode in (GenerationMode.NEGATIVE, GenerationMode.POSITIVE):
                fuzz(operation, mode, plan, session, faults)
    print("\n\n".join(f"{label}\n{fault}" for label, fault in faults.items()))
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
