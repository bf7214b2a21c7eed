"""The client of an OpenID Connect provider: the code flow, with PKCE and a nonce."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any, Final

import httpx
from authlib.common.errors import AuthlibBaseError
from authlib.oauth2 import ClientAuth
from authlib.oauth2.rfc6749.parameters import prepare_grant_uri, prepare_token_request
from authlib.oauth2.rfc7636 import create_s256_code_challenge
from authlib.oidc.core import CodeIDToken
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import KeySet
from joserfc.jws import JWSRegistry
from pydantic import BaseModel

from lipari_backend.accounts.outside import OutsidePerson, Visit
from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings

_log = logging.getLogger(__name__)

_TIMEOUT_SECONDS: Final = 10
_CLOCK_DRIFT_SECONDS: Final = 120
# Neither `none` nor a shared key.
_SIGNATURES: Final = [
    family + bits for family in ("RS", "PS", "ES") for bits in ("256", "384", "512")
]


class _Discovery(BaseModel):
    issuer: str
    authorization_endpoint: str
    token_endpoint: str
    jwks_uri: str
    token_endpoint_auth_methods_supported: list[str] = ["client_secret_basic"]


async def address_for(settings: Settings, visit: Visit, redirect_uri: str) -> str:
    async with _talking_to(settings) as (_, provider):
        address: str = prepare_grant_uri(
            provider.authorization_endpoint,
            settings.oidc_client_id,
            "code",
            redirect_uri=redirect_uri,
            scope="openid profile email",
            state=visit.state,
            nonce=visit.nonce,
            code_challenge=create_s256_code_challenge(visit.verifier),
            code_challenge_method="S256",
        )
        return address


async def person_behind(
    settings: Settings, visit: Visit, redirect_uri: str, code: str
) -> OutsidePerson:
    async with _talking_to(settings) as (client, provider):
        url, headers, body = _authentication(settings, provider).prepare(
            "POST",
            provider.token_endpoint,
            {"Content-Type": "application/x-www-form-urlencoded"},
            prepare_token_request(
                "authorization_code",
                redirect_uri=redirect_uri,
                code=code,
                code_verifier=visit.verifier,
            ),
        )
        tokens = _json_of(await client.post(url, headers=headers, content=body))
        keys = KeySet.import_key_set(_json_of(await client.get(provider.jwks_uri)))
        registry = JWSRegistry(algorithms=_SIGNATURES, strict_check_header=False)
        token = jwt.decode(tokens["id_token"], keys, registry=registry)
        claims = CodeIDToken(
            token.claims,
            token.header,
            {"iss": {"values": [provider.issuer]}, "aud": {"values": [settings.oidc_client_id]}},
            {
                "nonce": visit.nonce,
                "client_id": settings.oidc_client_id,
                "access_token": tokens.get("access_token"),
            },
        )
        claims.validate(leeway=_CLOCK_DRIFT_SECONDS)
        return OutsidePerson.model_validate(token.claims)


def _authentication(settings: Settings, provider: _Discovery) -> Any:
    secret = settings.oidc_client_secret.get_secret_value()
    takes_basic = "client_secret_basic" in provider.token_endpoint_auth_methods_supported
    method = "client_secret_basic" if takes_basic else "client_secret_post"
    return ClientAuth(settings.oidc_client_id, secret, method if secret else "none")


def _json_of(response: httpx.Response) -> Any:
    return response.raise_for_status().json()


@asynccontextmanager
async def _talking_to(settings: Settings) -> AsyncIterator[tuple[httpx.AsyncClient, _Discovery]]:
    """Asks anew each time, so that a provider can change its keys and addresses at any moment."""
    issuer = settings.oidc_issuer.rstrip("/")
    try:
        # A proxy of the environment cannot reach a provider on loopback, the only one without TLS.
        is_remote = issuer.startswith("https:")
        async with httpx.AsyncClient(timeout=_TIMEOUT_SECONDS, trust_env=is_remote) as client:
            response = await client.get(f"{issuer}/.well-known/openid-configuration")
            provider = _Discovery.model_validate(_json_of(response))
            if provider.issuer.rstrip("/") != issuer:
                raise ValueError(f"It calls itself {provider.issuer}, unlike LIPARI_OIDC_ISSUER.")
            yield client, provider
    except (
        httpx.HTTPError,
        httpx.InvalidURL,
        AuthlibBaseError,
        JoseError,
        ValueError,
        KeyError,
        TypeError,
    ) as error:
        _log.warning("Signing in through %s failed: %r", issuer, error)
        message = f"Signing in with {settings.oidc_name} failed. The server's log says why."
        raise RefusalError("unavailable", message) from error
