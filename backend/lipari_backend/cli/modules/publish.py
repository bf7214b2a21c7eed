"""`lipari publish`."""

import sys
from contextlib import suppress
from typing import Any

from lipari.loading import LoadError
from lipari_backend.cli.problems import print_problems
from lipari_backend.cli.registries import addressed, say, talking_to_a_registry
from lipari_backend.cli.status import ALL_WELL, BAD_CALL
from lipari_backend.local.disk import DiskLoader, file_name
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError
from lipari_backend.local.wording import counted
from lipari_registry.interface import Change
from lipari_registry.publishing import gather
from lipari_registry.remote import RefusedError, RemoteRegistry


@talking_to_a_registry
def publish(
    file: str,
    address: str,
    description: str | None,
    licence: str | None,
    readme: str | None,
    also: list[str],
    visibility: str | None,
    teams: list[str],
    dry_run: bool,
) -> int:
    wanted, registry = addressed(address, patient=True)
    if not wanted.range.is_exact:
        raise UsageError(f"Give the version to publish, as in {wanted.name}@1.0.0.")
    if teams and visibility not in (None, "teams"):
        raise UsageError("--team goes with --visibility teams.")
    limits = engine_limits()
    loader = DiskLoader(limits)
    try:
        bundle = gather(file_name(file), map(file_name, also), loader, limits)
    except LoadError as error:
        print_problems(error.reading, sys.stderr, hints=False)
        raise UsageError("A module has to pass its check, and this one has errors.") from None
    labels = _labels(registry, wanted.name, {"description": description, "licence": licence})
    audience = {"visibility": visibility or "teams", "teams": teams}
    draft = {
        "name": wanted.name,
        "version": wanted.range.text,
        **labels,
        "readme": loader.read(readme) if readme else bundle.readme,
        "main": bundle.main,
        "files": bundle.files,
        "audience": audience if visibility or teams else None,
    }
    try:
        review = registry.call("POST", f"/modules?dry_run={str(dry_run).lower()}", draft)
    except RefusedError as error:
        for problem in error.failure.get("problems", ()):
            place = "{file}:{line}:{column}".format(**problem["place"])
            say(f"{place}: {problem['severity']}: {problem['message']}", sys.stderr)
        raise
    _report(review, sorted(bundle.files))
    if review["refusal"]:
        say(f"lipari: {review['refusal']}", sys.stderr)
        return BAD_CALL
    outcome = "Ready to publish" if dry_run else "Published"
    say(f"{outcome} {registry.url}/m/{wanted.name}@{wanted.range.text}, {_readers(review)}.")
    return ALL_WELL


def _labels(registry: RemoteRegistry, name: str, given: dict[str, str | None]) -> dict[str, str]:
    """One that is not given is that of the latest version."""
    latest = {}
    if not all(given.values()):
        with suppress(RefusedError):
            latest = registry.call("GET", f"/modules/{name}")
    labels = {label: text or latest.get(label, "") for label, text in given.items()}
    if missing := [f"--{label}" for label, text in labels.items() if not text]:
        raise UsageError(f"A module's first version needs {' and '.join(missing)}.")
    return labels


def _report(review: Any, paths: list[str]) -> None:
    say(f"{counted(len(paths), 'file')}: {', '.join(paths)}")
    if review["dependencies"]:
        say(f"Needs {', '.join(review['dependencies'])}")
    if review["previous"] is None:
        heading, lines = "Offers:", review["entries"]
    else:
        heading = f"Since {review['previous']}:"
        lines = [Change(**each) for each in review["changes"]] or ["the entries are the same"]
    say(heading)
    for line in lines:
        say(f"  {line}")


def _readers(review: Any) -> str:
    audience = review["audience"]
    if audience["visibility"] != "teams":
        return "for anyone" if audience["visibility"] == "public" else "for everyone on that server"
    return f"only for {', '.join([review['name'].partition('/')[0], *audience['teams']])}"
