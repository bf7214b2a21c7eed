"""A client of `lipari lsp` that speaks the wire protocol itself, and shares no code with it."""

import json
import subprocess
import sys
from itertools import count
from queue import Queue
from threading import Thread

from tests.support.server import PATIENCE

_MAIN = "import sys; from lipari_backend.cli.main import main; sys.exit(main())"
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class LspError(Exception):
    pass


class LspClient:
    def __init__(self, folder, encoding="utf-16", environment=None, **offered):
        self.folder, self.texts, self.versions = folder, {}, {}
        self._codec, self._unit = _CODECS[encoding]
        self._ids, self._messages, self._notices = count(1), Queue(), []
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        command = [sys.executable, "-c", _MAIN, "lsp", "--stdio"]
        self._process = subprocess.Popen(command, env=environment, **pipes)
        Thread(target=self._listen, daemon=True).start()
        capabilities = {
            "general": {"positionEncodings": [encoding]},
            "textDocument": {"completion": {"completionItem": {"snippetSupport": True}}},
            **offered,
        }
        started = self.request("initialize", rootUri=folder.as_uri(), capabilities=capabilities)
        self.capabilities = started["capabilities"]
        self.notify("initialized")

    def __enter__(self):
        return self

    def __exit__(self, *details):
        with self._process:
            self._process.kill()

    def finish(self):
        """Its exit status, and what it has written to standard error."""
        self._send(id=next(self._ids), method="shutdown")
        self._send(method="exit")
        self._process.stdin.close()
        return self._process.wait(PATIENCE), self._process.stderr.read().decode()

    def _listen(self):
        stream, length = self._process.stdout, 0
        while line := stream.readline():
            if line.lower().startswith(b"content-length:"):
                length = int(line.split()[1])
            elif not line.strip():
                self._messages.put(json.loads(stream.read(length)))

    def _send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}, ensure_ascii=False).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._process.stdin.flush()

    def notify(self, method, **params):
        self._send(method=method, params=params)

    def request(self, method, **params):
        own = next(self._ids)
        self._send(id=own, method=method, params=params)
        while "method" in (message := self._messages.get(timeout=PATIENCE)) or message["id"] != own:
            self._notices.append(message)
        if "error" in message:
            raise LspError(message["error"]["message"])
        return message["result"]

    def asked(self, method):
        """Takes the server's next request of this kind, agrees to it, and gives its parameters."""
        while not (found := [each for each in self._notices if each.get("method") == method]):
            self._notices.append(self._messages.get(timeout=PATIENCE))
        self._notices.remove(found[0])
        self._send(id=found[0]["id"], result={"success": True} if "show" in method else None)
        return found[0]["params"]

    def uri(self, name):
        return (self.folder / name).as_uri()

    def write(self, name, text):
        """Opens the file with this text, or changes it. Nothing is saved."""
        version = self.versions[name] = self.versions.get(name, 0) + 1
        document = {"uri": self.uri(name), "version": version}
        self.texts[name] = text
        if version == 1:
            opened = {**document, "languageId": "lipari", "text": text}
            self.notify("textDocument/didOpen", textDocument=opened)
        else:
            changes = [{"text": text}]
            self.notify("textDocument/didChange", textDocument=document, contentChanges=changes)

    def diagnostics(self, name, until=lambda _: True):
        """The next that are published for the file's present version, and meet the condition."""
        wanted = self.uri(name), self.versions.get(name)
        while True:
            message = (
                self._notices.pop(0) if self._notices else self._messages.get(timeout=PATIENCE)
            )
            told = message.get("params", {})
            if (told.get("uri"), told.get("version")) == wanted and until(told["diagnostics"]):
                return told["diagnostics"]

    def about(self, method, name, after=None, **params):
        """Asks about the file, with the cursor right after the first `after` in it."""
        if after is not None:
            *lines, last = (self.texts[name].partition(after)[0] + after).split("\n")
            character = len(last.encode(self._codec)) // self._unit
            params["position"] = {"line": len(lines), "character": character}
        document = {"uri": self.uri(name)}
        return self.request(f"textDocument/{method}", textDocument=document, **params)

    def _offset(self, text, position):
        lines = text.split("\n")
        line = lines[position["line"]].encode(self._codec)[: position["character"] * self._unit]
        return sum(len(each) + 1 for each in lines[: position["line"]]) + len(
            line.decode(self._codec)
        )

    def marked(self, text, where):
        return text[self._offset(text, where["start"]) : self._offset(text, where["end"])]

    def edited(self, text, edits):
        spans = [
            (*(self._offset(text, each["range"][end]) for end in ("start", "end")), each["newText"])
            for each in edits
        ]
        for start, end, new in sorted(spans, reverse=True):
            text = text[:start] + new + text[end:]
        return text
