"""What a registry on another machine may answer, and where a token goes."""

import json

import pytest

from lipari.core.source import SourceUnavailableError
from lipari_registry.addresses import parse_address
from lipari_registry.policy import FetchPolicy
from lipari_registry.remote import RemoteRegistry
from tests.support.modules import package

GOOD = package("a/b@1.0.0")
PATH = "/m/a/b@1"


def registry_at(site, **limits):
    url = site.url("", host="127.0.0.1")
    return RemoteRegistry(url, FetchPolicy(public_only=False, **limits), "secret")


def ask(site, **limits):
    return registry_at(site, **limits).release(parse_address("a/b@1"))


def altered(**fields):
    return json.dumps(json.loads(GOOD.content) | fields).encode()


def test_a_release_comes_with_its_marks(site):
    marks = {"lipari_yanked": "true", "lipari_deprecated": "Use%20c%20%E2%88%88"}
    site.serve(PATH, GOOD.content, lipari_sha256=GOOD.digest, **marks)
    assert ask(site) == (GOOD, True, "Use c ∈")


def test_a_token_never_follows_a_redirect(site, open_site):
    other = open_site()
    site.serve(PATH, status=302, Location="/again")
    site.serve("/again", status=302, Location=other.url(PATH, host="127.0.0.1"))
    other.serve(PATH, GOOD.content, lipari_sha256=GOOD.digest)
    assert ask(site).package == GOOD
    sent = [request.headers["Authorization"] for request in site.requests + other.requests]
    assert sent == ["Bearer secret", None, None]


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (altered(description="Other"), 200, "does not match the SHA-256"),
        (b"<!DOCTYPE html><title>Welcome</title>", 200, "is an HTML page, not a module"),
        (b"module M with", 200, "not a module in Lipari's format"),
        (altered(files=[]), 200, "not a module in Lipari's format"),
        (altered(format=2), 200, "newer Lipari"),
        (altered(main="x.lip"), 200, "is not among the files"),
        (altered(readme="\ud800"), 200, "is not text"),
        (altered(readme="x" * 2_000), 200, "LIPARI_MAX_FETCH_BYTES"),
        *(
            (altered(files={"main.lip": "", path: ""}), 200, "does not lie inside the module")
            for path in ("../x.lip", "/etc/x", "a/../../x", "..\\x", "a//b", "", "http://h/x")
        ),
        (b"<h1>Not Found</h1>", 404, "the server answered 404"),
        (b'{"message": "No\\u001b[2J such"}', 404, "No [2J such"),
        (b'{"code": "signed-out", "message": ""}', 401, "does not take your token"),
        (b"", 500, "500 Internal Server Error"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_answer_is_explained(site, body, status, words):
    site.serve(PATH, body, status, lipari_sha256=GOOD.digest)
    with pytest.raises(SourceUnavailableError) as refused:
        ask(site, max_bytes=1_000)
    assert words in str(refused.value)
