import gzip
import shutil
import socket
import ssl
import subprocess
import threading

import pytest

from lipari.core.source import SourceUnavailableError
from lipari_registry.policy import FetchPolicy
from lipari_registry.web import fetch_text

LOOPBACK = "127.0.0.1"
LISTED = frozenset({"modules.test"})


def fetch(url, resolver=lambda host: [LOOPBACK], **settings):
    return fetch_text(url, FetchPolicy(**{"allowed_hosts": LISTED, **settings}), resolver)


def refusal(url, *arguments, **settings):
    with pytest.raises(SourceUnavailableError) as caught:
        fetch(url, *arguments, **settings)
    return str(caught.value)


def test_text_arrives_decoded_and_the_server_sees_its_own_name(site):
    url = site.serve("/m.lip?v=1", "\ufeffx ∈ S\r\n".encode())
    assert fetch(url) == "x ∈ S\n"
    assert site.requests[0].headers["Host"] == f"modules.test:{site.port}"


def test_a_terminal_reaches_its_own_machine_through_the_system_resolver(site):
    site.serve("/m.lip", b"skip")
    assert fetch_text(site.url("/m.lip", LOOPBACK), FetchPolicy(public_only=False)) == "skip"


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        ({"status": 404}, "the server answered 404 Not Found."),
        ({"status": 302}, "the server answered 302 Found."),
        ({"body": b"\n<!DOCTYPE HTML><p>"}, "is an HTML page, not a module."),
        ({"body": b"<p>Sign in", "Content_Type": "text/html; charset=utf-8"}, "an HTML page"),
        ({"body": b"PK\0\0"}, "is a binary file"),
        ({"body": b"sk", "Content_Length": "4"}, "broke off"),
        ({"body": b"skip", "Content_Length": "four"}, "was not HTTP"),
        ({"body": gzip.compress(b"skip")[:-9], "Content_Encoding": "gzip"}, "is damaged"),
        ({"body": b"skip", "Content_Encoding": "br"}, "not asked for"),
        ({"status": 302, "Location": "file:///m.lip"}, "redirects to an address that is not"),
        ({"status": 302, "Location": "http://[x"}, "redirects to an address that is not"),
    ],
)
def test_a_bad_answer_is_a_sentence_that_names_the_url(site, answer, reason):
    url = site.serve("/m.lip", **answer)
    message = refusal(url)
    assert reason in message
    assert url in message


def test_a_module_that_is_only_labelled_as_html_is_read(site):
    assert fetch(site.serve("/m.lip", b"skip", Content_Type="text/html")) == "skip"


@pytest.mark.parametrize(
    "url", ["http://", "m.lip", "http://a.test:x/", "http://a.test:70000/", "http://a.test/\0"]
)
def test_a_malformed_url_is_refused(url):
    assert "not a valid http or https URL" in refusal(url)


def test_a_password_is_neither_sent_nor_repeated(site):
    message = refusal(site.url("/m.lip", "me:secret@modules.test"))
    assert "user name or password" in message
    assert "secret" not in message
    assert not site.requests


def test_unreachable_hosts():
    def unknown(host):
        raise socket.gaierror(host)

    assert "the host modules.test was not found" in refusal("http://modules.test/", unknown)
    with socket.socket() as deaf:
        deaf.bind((LOOPBACK, 0))
        url = f"http://modules.test:{deaf.getsockname()[1]}/"
        assert "modules.test cannot be reached" in refusal(url)


@pytest.mark.parametrize("form", ["declared", "streamed", "compressed"])
def test_the_size_limit_is_exact(site, form):
    body = b"x" * 5000
    answer = {
        "declared": {"body": body, "Content_Length": "5000"},
        "streamed": {"body": body},
        "compressed": {"body": gzip.compress(body), "Content_Encoding": "gzip"},
    }[form]
    url = site.serve("/m.lip", **answer)
    assert fetch(url, max_bytes=5000) == body.decode()
    assert "the limit is 4,999 bytes (LIPARI_MAX_FETCH_BYTES)" in refusal(url, max_bytes=4999)


def test_the_redirect_limit_is_exact(site):
    site.serve("/a/m.lip", b"skip")
    site.serve("/a/old", status=301, Location="m.lip")
    url = site.serve("/older", status=307, Location="/a/old")
    assert fetch(url, max_redirects=2) == "skip"
    assert "the limit is 1 (LIPARI_MAX_FETCH_REDIRECTS)" in refusal(url, max_redirects=1)


@pytest.mark.parametrize("opening", [b"HTTP/1.0 200 OK\r\nX: ", b"HTTP/1.0 200 OK\r\n\r\n"])
def test_a_dripping_answer_runs_out_of_time_and_is_cut_off(site, opening):
    cut_off = threading.Event()

    def drip(request):
        try:
            request.wfile.write(opening)
            while not site.closing.wait(0.02):
                request.wfile.write(b"x")
        except OSError:
            cut_off.set()

    site.pages["/m.lip"] = drip
    message = refusal(site.url("/m.lip"), max_seconds=0.5)
    assert "the limit is 0.5 s (LIPARI_MAX_FETCH_SECONDS)" in message
    # On a busy machine the time can be up before the request is made.
    assert not site.requests or cut_off.wait(30)


def test_a_lookup_counts_against_the_time():
    released = threading.Event()

    def stuck(host):
        released.wait(30)
        return []

    assert "LIPARI_MAX_FETCH_SECONDS" in refusal("http://modules.test/", stuck, max_seconds=0.1)
    released.set()


@pytest.mark.parametrize("host", ["inner.test", LOOPBACK])
def test_a_server_does_not_reach_inner_hosts_even_by_redirect(site, open_site, host):
    inner = open_site()
    inner.serve("/m.lip", b"skip")
    direct = inner.url("/m.lip", host)
    for url in direct, site.serve("/moved", status=302, Location=direct):
        assert f"{host} is not a public address" in refusal(url)
        assert "LIPARI_FETCH_ALLOWED_HOSTS" in refusal(url)
    assert not inner.requests
    assert fetch(direct, public_only=False) == "skip"


def test_a_host_is_looked_up_once_so_that_its_answer_cannot_change(site):
    lookups = []

    def resolver(host):
        lookups.append(host)
        return [LOOPBACK]

    assert fetch(site.serve("/m.lip", b"skip"), resolver) == "skip"
    assert lookups == ["modules.test"]


def test_only_a_terminal_uses_the_environments_proxy(site, open_site, monkeypatch):
    url = site.serve("/m.lip", b"direct")
    proxy = open_site()
    proxy.serve(url, b"proxied")
    monkeypatch.setenv("http_proxy", proxy.url("", LOOPBACK))
    assert fetch(url) == "direct"
    assert fetch(url, public_only=False) == "proxied"
    monkeypatch.setenv("no_proxy", "modules.test")
    assert fetch(url, public_only=False) == "direct"


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_https_checks_the_certificate_against_the_hosts_name(
    site, open_site, tmp_path, monkeypatch
):
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem "
        "-out cert.pem -subj /CN=modules.test -addext subjectAltName=DNS:modules.test"
    )
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "cert.pem", tmp_path / "key.pem")
    secure = open_site(tls)
    url = secure.serve("/m.lip", b"skip")
    assert "the certificate of modules.test cannot be trusted" in refusal(url)

    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "cert.pem"))
    assert fetch(url) == "skip"
    assert "cannot be trusted" in refusal(secure.url("/m.lip", "other.test"), public_only=False)
    downgrade = secure.serve("/moved", status=302, Location=site.serve("/m.lip", b"skip"))
    assert "from https to http" in refusal(downgrade)
