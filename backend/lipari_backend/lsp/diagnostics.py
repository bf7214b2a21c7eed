"""Keeps the editor's problems in step with its texts."""

import asyncio
import gc
from typing import Final

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from lipari.language.models import collecting_later
from lipari.language.renaming import is_own
from lipari_backend.lsp.documents import Documents
from lipari_backend.lsp.wording import Wording

# Long enough for the keystrokes that came during the last check to be read first.
_SECONDS_TO_CATCH_UP: Final = 0.003
_SECONDS_OF_REST: Final = 0.2
_SECONDS_BEFORE_COLLECTING: Final = 1


class Publisher:
    """The file being typed in is checked at once, and the other open ones when typing rests."""

    def __init__(self, server: LanguageServer, documents: Documents) -> None:
        self._server, self._documents = server, documents
        self._found: dict[str, dict[str, list[types.Diagnostic]]] = {}
        """By the file that was checked, and then by the address of the file that they are in."""
        self._timers: dict[str, asyncio.TimerHandle] = {}
        self._collecting: asyncio.TimerHandle | None = None

    def changed(self, file: str | None) -> None:
        loop = asyncio.get_running_loop()
        for each in {*self._documents.open_files, *self._found}:
            if timer := self._timers.get(each):
                timer.cancel()
            delay = _SECONDS_TO_CATCH_UP if each == file else _SECONDS_OF_REST
            self._timers[each] = loop.call_later(delay, self._check, each)
        if self._collecting:
            self._collecting.cancel()
        self._collecting = loop.call_later(_SECONDS_BEFORE_COLLECTING, gc.collect)

    @collecting_later()
    def _check(self, file: str) -> None:
        del self._timers[file]
        before = self._found.pop(file, {})
        if file in self._documents.open_files and is_own(file):
            service = self._documents.service(file)
            wording = Wording(self._documents, service)
            found = self._found[file] = {wording.uri(file): list[types.Diagnostic]()}
            for problem in service.check(file).diagnostics:
                uri = wording.uri(problem.span.file)
                found.setdefault(uri, []).append(wording.diagnostic(problem))
        for uri in {*before, *self._found.get(file, ())}:
            self._publish(uri)

    def _publish(self, uri: str) -> None:
        # What a file that is still to be checked has found may be in places that have moved.
        fresh = (found for file, found in self._found.items() if file not in self._timers)
        problems = (problem for found in fresh for problem in found.get(uri, ()))
        distinct = {(str(each.range), each.message): each for each in problems}
        document = self._server.workspace.get_text_document(uri)
        self._server.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(uri, list(distinct.values()), document.version)
        )
