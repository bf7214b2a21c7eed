import os
import socket
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

LOOPBACK = "127.0.0.1"


class Site:
    """A loopback server. Each of its `pages` is a function that answers a request."""

    def __init__(self, tls=None):
        self.pages, self.requests = {}, []
        self.closing = threading.Event()
        site = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                site.requests.append(self)
                with suppress(OSError):
                    site.pages[self.path](self)

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer((LOOPBACK, 0), Handler)
        if tls:
            self.server.socket = tls.wrap_socket(self.server.socket, server_side=True)
        self.scheme, self.port = "https" if tls else "http", self.server.server_port
        threading.Thread(target=self.server.serve_forever, args=(0.01,), daemon=True).start()

    def url(self, path, host="modules.test"):
        return f"{self.scheme}://{host}:{self.port}{path}"

    def serve(self, path, body=b"", status=200, **headers):
        def answer(request):
            request.send_response(status)
            for name, value in headers.items():
                request.send_header(name.replace("_", "-"), value)
            request.end_headers()
            request.wfile.write(body)

        self.pages[path] = answer
        return self.url(path)

    def close(self):
        self.closing.set()
        self.server.shutdown()
        self.server.server_close()


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """Even a broken guard must not make a test look up, or reach, anything else."""
    strays = []
    real_lookup = socket.getaddrinfo

    def lookup(host, *arguments, **options):
        if host != LOOPBACK:
            strays.append(host)
            raise socket.gaierror(host)
        return real_lookup(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", lookup)
    monkeypatch.setattr(socket, "getfqdn", lambda name: name)
    for name in list(os.environ):
        if name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    yield
    assert not strays


@pytest.fixture
def open_site(loopback_only):
    sites = []

    def opened(tls=None):
        sites.append(Site(tls))
        return sites[-1]

    yield opened
    for site in sites:
        site.close()


@pytest.fixture
def site(open_site):
    return open_site()
