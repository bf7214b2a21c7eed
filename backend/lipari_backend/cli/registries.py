"""What the commands that talk to a server share."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TextIO
from urllib.parse import quote

from lipari.core.source import SourceUnavailableError
from lipari_backend.local.errors import UsageError
from lipari_backend.local.fetching import registry_at
from lipari_registry.addresses import Address, parse_address
from lipari_registry.errors import printable
from lipari_registry.remote import RemoteRegistry

P = ParamSpec("P")


def talking_to_a_registry(command: Callable[P, int]) -> Callable[P, int]:
    @wraps(command)
    def explained(*arguments: P.args, **options: P.kwargs) -> int:
        try:
            return command(*arguments, **options)
        except SourceUnavailableError as error:
            raise UsageError(str(error)) from None
        except (LookupError, TypeError, AttributeError) as error:
            # The commands take the server's JSON as it comes.
            raise UsageError(f"The server's answer is not what was expected: {error!r}.") from None

    return explained


def say(line: str, stream: TextIO | None = None) -> None:
    """For a line with other people's words in it."""
    print(printable(line, None), file=stream)


def addressed(text: str, *, patient: bool = False) -> tuple[Address, RemoteRegistry]:
    address = parse_address(text)
    return address, registry_at(address.registry, patient=patient)


def change_versions(text: str, change: dict[str, object]) -> str:
    """Names the versions that have changed."""
    address, registry = addressed(text)
    versions = registry.call("PATCH", f"/modules/{quote(address.short, safe='/@')}", change)
    return f"{address.name}@{', '.join(versions)}"
