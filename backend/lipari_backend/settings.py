"""Every setting of the service. Each is read from `LIPARI_` + its name in capitals."""

import json
import re
from dataclasses import fields
from ipaddress import ip_network
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import urlsplit

from platformdirs import user_data_path
from pydantic import AfterValidator, BeforeValidator, Field, PositiveInt, SecretStr
from pydantic_core import PydanticCustomError
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from lipari.core.limits import Limits

_ENGINE = Limits()


def _split_at_commas(value: object) -> object:
    if isinstance(value, str):
        return tuple(part.strip().lower() for part in value.split(",") if part.strip())
    return value


def _check_issuer(url: str) -> str:
    if url and not re.match(
        r"https://[^/]|http://(localhost|127\.0\.0\.1|\[::1\])(:\d+)?(/|$)", url
    ):
        raise PydanticCustomError("issuer", "it should be an https:// address, or one on loopback")
    return url


def _check_origin(url: str) -> str:
    """Spelled as a browser spells it in `Origin`."""
    found = re.fullmatch(r"(https?)://([a-z0-9._-]+|\[[0-9a-f:]+\])(:\d{1,5})?/?", url.lower())
    if url and not found:
        raise PydanticCustomError("origin", "it should be like https://example.org, with no path")
    usual_port = ":443" if found and found[1] == "https" else ":80"
    return url.lower().removesuffix("/").removesuffix(usual_port)


def _check_networks(networks: tuple[str, ...]) -> tuple[str, ...]:
    try:
        return tuple(each if each == "*" else str(ip_network(each)) for each in networks)
    except ValueError:
        reason = "it should list IP addresses, or networks such as 10.0.0.0/8"
        raise PydanticCustomError("networks", reason) from None


def _url_of(kind: str, *schemes: str) -> AfterValidator:
    def check(url: SecretStr) -> SecretStr:
        text = url.get_secret_value()
        try:
            is_right = (parts := urlsplit(text)).scheme in schemes and parts.port != 0
        except ValueError:
            is_right = False
        if text and not (is_right and "://" in text):
            raise PydanticCustomError("url", f"it should be a URL such as {kind}")
        return url

    return AfterValidator(check)


Hosts = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split_at_commas)]
Seconds = Annotated[float, Field(gt=0, le=1e9)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="LIPARI_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65535)] = 8000
    data: Path = user_data_path("lipari", appauthor=False)
    database_url: Annotated[
        SecretStr, _url_of("postgresql://USER:PASSWORD@HOST/NAME", "postgresql", "postgres")
    ] = SecretStr("")
    redis_url: Annotated[SecretStr, _url_of("redis://:PASSWORD@HOST", "redis", "rediss")] = (
        SecretStr("")
    )
    allowed_hosts: Hosts = ()
    fetch_allowed_hosts: Hosts = ()

    public_url: Annotated[str, AfterValidator(_check_origin)] = ""
    trusted_proxies: Annotated[Hosts, AfterValidator(_check_networks)] = ()
    log_format: Literal["text", "json"] = "text"
    log_level: Literal["debug", "info", "warning", "error"] = "warning"
    spare_workers: bool = True
    print_link: bool = True
    metrics_token: SecretStr = SecretStr("")
    drain_seconds: Annotated[int, Field(ge=0, le=3_600)] = 0
    max_stop_seconds: Annotated[int, Field(ge=1, le=3_600)] = 5

    open_sign_up: bool = False
    oidc_issuer: Annotated[str, AfterValidator(_check_issuer)] = ""
    oidc_client_id: str = "lipari"
    oidc_client_secret: SecretStr = SecretStr("")
    oidc_name: str = "single sign-on"
    oidc_sign_up: bool = False
    max_failed_sign_ins: PositiveInt = 10
    max_accounts: PositiveInt = 10_000
    max_link_guests: PositiveInt = 1_000
    max_arrivals: PositiveInt = 500
    max_bin_days: Annotated[int, Field(ge=1, le=36_500)] = 30

    max_source_bytes: PositiveInt = _ENGINE.source_bytes
    max_nesting: PositiveInt = _ENGINE.nesting
    max_loop_iterations: PositiveInt = _ENGINE.loop_iterations
    max_call_depth: PositiveInt = _ENGINE.call_depth
    max_agents: PositiveInt = _ENGINE.agents
    max_fetch_depth: PositiveInt = _ENGINE.fetch_depth

    max_projects: PositiveInt = 10_000
    max_published_bytes: PositiveInt = 1_000_000_000
    max_project_files: PositiveInt = 2_000
    max_project_bytes: PositiveInt = 100_000_000
    max_project_comments: PositiveInt = 5_000
    max_named_versions: PositiveInt = 1_000
    max_step_seconds: Seconds = 10
    max_query_seconds: Seconds = 30
    max_exploration_seconds: Seconds = 600
    max_exploration_processes: Annotated[int, Field(ge=1, le=256)] | None = None
    max_worker_bytes: Annotated[int, Field(ge=200_000_000, le=2**60)] = 2_000_000_000
    max_run_steps: PositiveInt = 10_000_000
    max_run_bytes: PositiveInt = 1_000_000_000
    max_stored_runs: PositiveInt = 10_000
    max_stored_bytes: PositiveInt = 10_000_000_000
    max_guest_bytes: PositiveInt = 200_000_000
    max_run_days: Annotated[int, Field(ge=1, le=36_500)] | None = None
    max_runs_per_person: PositiveInt = 4
    max_runs: PositiveInt = 8
    max_unwatched_seconds: Seconds = 60
    max_unread_bytes: PositiveInt = 64_000_000
    max_fetch_bytes: PositiveInt = 10_000_000
    max_fetch_seconds: Seconds = 10
    max_fetch_redirects: Annotated[int, Field(ge=0)] = 5

    @property
    def database_file(self) -> Path:
        return self.data / "lipari.sqlite3"

    @property
    def public_host(self) -> str | None:
        return urlsplit(self.public_url).hostname

    @property
    def is_behind_tls(self) -> bool:
        return self.public_url.startswith("https:")

    @property
    def database(self) -> Path | str:
        """What to connect to. A URL may hold a password."""
        return self.database_url.get_secret_value() or self.database_file

    def for_worker(self) -> str:
        """As JSON, with the one secret that a worker needs."""
        url = self.database_url.get_secret_value()
        plain = {name for name, value in self if not isinstance(value, SecretStr)}
        return json.dumps({**self.model_dump(mode="json", include=plain), "database_url": url})

    @property
    def engine_limits(self) -> Limits:
        return Limits(**{each.name: getattr(self, f"max_{each.name}") for each in fields(Limits)})

    def describe(self, limit: str) -> str:
        """The end of a message about `max_<limit>`: its value and the setting that changes it."""
        value = f"{getattr(self, f'max_{limit}'):,}".removesuffix(".0")
        unit = limit.rpartition("_")[2]
        amount = f"{value} {unit}" if unit in ("bytes", "seconds", "files", "steps") else value
        return f"the limit is {amount} (LIPARI_MAX_{limit.upper()})"
