"""An OpenID Connect provider on loopback, which signs in whomever `claims` describes."""

import base64
import hashlib
import json
import secrets
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import ECKey

CLIENT_ID = "lipari-tests"
CLIENT_SECRET = "a-secret-of-the-tests"


def new_key():
    return ECKey.generate_key("P-256", {"kid": "only"})


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.published_key = new_key()
        self.requests = {}
        self.vouch_for()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *details):
        self.shutdown()
        super().__exit__(*details)

    @property
    def settings(self):
        return {
            "oidc_issuer": self.url,
            "oidc_client_id": CLIENT_ID,
            "oidc_client_secret": CLIENT_SECRET,
            "oidc_name": "Campus",
        }

    def vouch_for(self, key=None, **claims):
        """Someone new, unless `sub` is given. Any claim can be overridden."""
        self.signing_key = key or self.published_key
        self.claims = {"sub": secrets.token_hex(8), **claims}

    def id_token(self, nonce):
        now = int(time.time())
        usual = {"iss": self.url, "aud": CLIENT_ID, "iat": now, "exp": now + 600, "nonce": nonce}
        return jwt.encode({"alg": "ES256", "kid": "only"}, usual | self.claims, self.signing_key)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        provider, address = self.server, urlsplit(self.path)
        if address.path == "/authorize":
            request, code = dict(parse_qsl(address.query)), secrets.token_hex(8)
            provider.requests[code] = request
            answer = urlencode({"code": code, "state": request["state"]})
            self._answer(302, {}, Location=f"{request['redirect_uri']}?{answer}")
        elif address.path == "/keys":
            self._answer(200, {"keys": [provider.published_key.as_dict(private=False)]})
        else:
            paths = {"issuer": "", "authorization_endpoint": "/authorize"}
            paths |= {"token_endpoint": "/token", "jwks_uri": "/keys"}
            self._answer(200, {name: provider.url + path for name, path in paths.items()})

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        request = self.server.requests.pop(form["code"], {})
        digest = hashlib.sha256(form["code_verifier"].encode()).digest()
        client = base64.b64encode(f"{CLIENT_ID}:{CLIENT_SECRET}".encode()).decode()
        if (
            self.headers["Authorization"] == f"Basic {client}"
            and request.get("redirect_uri") == form["redirect_uri"]
            and request["code_challenge"] == base64.urlsafe_b64encode(digest).decode().rstrip("=")
        ):
            token = self.server.id_token(request["nonce"])
            self._answer(200, {"access_token": "x", "token_type": "Bearer", "id_token": token})
        else:
            self._answer(400, {"error": "invalid_grant"})

    def _answer(self, status, body, **headers):
        self.send_response(status)
        for name, value in {"Content-Type": "application/json", **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass
