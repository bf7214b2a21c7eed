"""The manual's nginx configuration, in front of a server that has a public URL."""

import ssl
import subprocess
import tempfile
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from websockets.sync.client import unix_connect

from tests.docs.manual import DOCS, blocks
from tests.support.programs import server_program
from tests.support.server import PATIENCE, eventually

NAME = "lipari.test"


def make_certificate(folder):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, NAME)])
    day = timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([x509.DNSName(NAME)]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    (folder / "certificate.pem").write_bytes(certificate.public_bytes(pem))
    (folder / "key.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)
    )


@contextmanager
def proxy_for(server):
    """Gives its folder, in which it listens on the Unix socket `socket`."""
    program = server_program("nginx")
    [text] = [each.text for each in blocks(DOCS / "operations.md") if each.language == "nginx"]
    # Not under pytest's folder, whose path is too long for a socket.
    with tempfile.TemporaryDirectory() as name:
        make_certificate(folder := Path(name))
        for shown, used in {
            "listen 443": f"listen unix:{folder}/socket",
            "/etc/lipari": name,
            "/var/log/nginx": name,
            "http://127.0.0.1:8000": server.url,
        }.items():
            assert shown in text
            text = text.replace(shown, used)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        paths = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        heading = "daemon off; master_process off; pid pid; events {}"
        (folder / "nginx.conf").write_text(f"{heading} http {{ access_log off; {paths}\n{text} }}")
        with subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as nginx:
            try:
                eventually(lambda: nginx.poll() or (folder / "pid").exists(), "nginx")
                yield folder
            finally:
                nginx.kill()


def test_someone_signs_in_and_opens_a_project_through_tls(watched):
    server, origin = watched.server, f"https://{NAME}"
    with proxy_for(server) as folder:
        trust = ssl.create_default_context(cafile=folder / "certificate.pem")
        transport = httpx.HTTPTransport(uds=str(folder / "socket"), verify=trust)
        with httpx.Client(
            transport=transport, base_url=origin, timeout=PATIENCE, trust_env=False
        ) as browser:
            link = watched.link(watched.add()).replace(server.url, "")
            assert "; Secure" in browser.get(link).headers["set-cookie"]
            made = browser.post("/api/v1/projects", json={}, headers={"Origin": origin})
            [(name, secret)] = browser.cookies.items()
        with unix_connect(
            str(folder / "socket"),
            f"wss://{NAME}/api/v1/projects/{made.json()['id']}/socket",
            ssl=trust,
            origin=origin,
            additional_headers={"Cookie": f"{name}={secret}"},
            open_timeout=PATIENCE,
        ) as socket:
            assert made.json()["id"] in socket.recv(PATIENCE)
        log = (folder / "lipari.log").read_text()
        assert made.headers["x-request-id"] in log and link.partition("=")[2] not in log
