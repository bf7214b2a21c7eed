"""`lipari login`."""

import sys
from getpass import getpass

from lipari_backend.cli.registries import say, talking_to_a_registry
from lipari_backend.cli.status import ALL_WELL
from lipari_backend.local.errors import UsageError
from lipari_backend.local.fetching import checked_token, credentials_file, fetch_policy
from lipari_registry.addresses import registry_url
from lipari_registry.credentials import read_credentials, write_credentials
from lipari_registry.remote import RemoteRegistry


@talking_to_a_registry
def login(url: str, is_home: bool, forget: bool) -> int:
    url, file = registry_url(url), credentials_file()
    credentials = read_credentials(file)
    if forget:
        if credentials.tokens.pop(url, None) is None:
            raise UsageError(f"There is no token for {url}.")
        credentials.home = None if credentials.home == url else credentials.home
        outcome = f"The token for {url} is forgotten. It works until you revoke it there."
    else:
        token = checked_token(_ask_for_token(url))
        person = RemoteRegistry(url, fetch_policy(), token).call("GET", "/me")["person"]
        credentials.tokens[url] = token
        credentials.home = url if is_home else credentials.home or url
        outcome = f"Logged in to {url} as {person['handle']}."
        outcome += " It is your home registry." * (credentials.home == url)
    write_credentials(file, credentials)
    say(outcome)
    return ALL_WELL


def _ask_for_token(url: str) -> str:
    """Never an option, which the shell's history and the list of processes would show."""
    try:
        if sys.stdin.isatty():
            return getpass(f"Make an API token in your account at {url}, and paste it here: ")
        return sys.stdin.readline()
    except (EOFError, UnicodeError):
        return ""
