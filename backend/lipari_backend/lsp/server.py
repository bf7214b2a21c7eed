"""Each request of the protocol, answered by the language service."""

from collections.abc import Callable
from itertools import islice
from typing import Any, Final, NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

import lipari
from lipari.core.limits import Limits
from lipari.core.source import SourceUnavailableError, Span
from lipari.language.answers import CannotError, Named
from lipari.language.service import Service
from lipari.notations.recognition import LIPARI, NOTATIONS, by_extension
from lipari_backend.lsp.diagnostics import Publisher
from lipari_backend.lsp.documents import Documents
from lipari_backend.lsp.encodings import PreferringUtf16
from lipari_backend.lsp.fixes import SHOW_FILE, Fixes
from lipari_backend.lsp.wording import Wording
from lipari_registry.references import LOCK_FILE

_MOST_DECLARATIONS: Final = 1_000
_EXTENSIONS: Final = [".cfg", *(each for notation in NOTATIONS for each in notation.extensions)]
_WATCHED: Final = (
    f"**/*{{{','.join([*_EXTENSIONS, *map(str.upper, _EXTENSIONS)])}}}",
    f"**/{LOCK_FILE}",
)
_SNIPPETS: Final = "text_document.completion.completion_item.snippet_support"


class _Asked(NamedTuple):
    service: Service
    wording: Wording
    file: str
    offset: int


def create_server(limits: Limits) -> LanguageServer:
    # Whole texts, since pygls would put an edit in the wrong line after a form feed.
    server = LanguageServer(
        "lipari", lipari.__version__, types.TextDocumentSyncKind.Full, protocol_cls=PreferringUtf16
    )
    documents = Documents(server, limits)
    publisher = Publisher(server, documents)

    def changed(params: Any) -> None:
        document = getattr(params, "text_document", None)
        publisher.changed(documents.file(document.uri) if document else None)

    for method in (
        types.TEXT_DOCUMENT_DID_OPEN,
        types.TEXT_DOCUMENT_DID_CHANGE,
        types.TEXT_DOCUMENT_DID_SAVE,
        types.TEXT_DOCUMENT_DID_CLOSE,
        types.WORKSPACE_DID_CHANGE_WATCHED_FILES,
    ):
        server.feature(method)(lambda params: changed(params))

    @server.feature(types.INITIALIZED)
    def watch_files(_: types.InitializedParams) -> None:
        """A checkout or a pull changes files that the open ones include."""
        if documents.offered("workspace.did_change_watched_files.dynamic_registration"):
            options = types.DidChangeWatchedFilesRegistrationOptions(
                [types.FileSystemWatcher(pattern) for pattern in _WATCHED]
            )
            watching = types.Registration(
                "files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options
            )
            server.client_register_capability(types.RegistrationParams([watching]))

    @server.command(SHOW_FILE)
    def show_file(uri: str) -> None:
        server.window_show_document(types.ShowDocumentParams(uri, take_focus=True))

    requests = _Requests(documents)
    for method, (answer, options) in requests.table().items():
        server.feature(method, options)(requests.handler(answer))
    return server


class _Requests:
    def __init__(self, documents: Documents) -> None:
        self._documents = documents

    def table(self) -> dict[str, tuple[Callable[[_Asked, Any], object], object]]:
        completing = types.CompletionOptions(trigger_characters=[" ", "|", "[", "$", ".", '"'])
        signing = types.SignatureHelpOptions(trigger_characters=["(", "[", ","])
        fixing = types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix])
        return {
            types.TEXT_DOCUMENT_COMPLETION: (self._complete, completing),
            types.TEXT_DOCUMENT_HOVER: (_hover, None),
            types.TEXT_DOCUMENT_SIGNATURE_HELP: (_signature_help, signing),
            types.TEXT_DOCUMENT_DEFINITION: (_definition, None),
            types.TEXT_DOCUMENT_REFERENCES: (_references, None),
            types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: (_highlights, None),
            types.TEXT_DOCUMENT_PREPARE_RENAME: (_prepare_rename, None),
            types.TEXT_DOCUMENT_RENAME: (_rename, None),
            types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: (_outline, None),
            types.TEXT_DOCUMENT_FOLDING_RANGE: (_folds, None),
            types.TEXT_DOCUMENT_FORMATTING: (_format, None),
            types.TEXT_DOCUMENT_CODE_ACTION: (self._fixes, fixing),
            types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY: (_hierarchy_item, None),
            types.CALL_HIERARCHY_INCOMING_CALLS: (_users, None),
            types.CALL_HIERARCHY_OUTGOING_CALLS: (_used, None),
            types.WORKSPACE_SYMBOL: (_declarations, None),
        }

    def handler(self, answer: Callable[[_Asked, Any], object]) -> Callable[[Any], object]:
        def handle(params: Any) -> object:
            uri, position = _place_of(params)
            file = self._documents.file(uri)
            service = self._documents.service(file)
            try:
                offset = self._documents.offset(service.source(file), position) if position else 0
                return answer(
                    _Asked(service, Wording(self._documents, service), file, offset), params
                )
            except (CannotError, SourceUnavailableError) as error:
                message = self._documents.shortened(str(error))
                raise JsonRpcException(message, types.LSPErrorCodes.RequestFailed) from None

        return handle

    def _complete(self, asked: _Asked, params: types.CompletionParams) -> object:
        trigger = params.context and params.context.trigger_character
        completion = asked.service.complete(asked.file, asked.offset)
        if trigger and trigger != "$" and not completion.is_specific:
            return None
        has_snippets = bool(self._documents.offered(_SNIPPETS))
        return asked.wording.completions(completion, has_snippets=has_snippets)

    def _fixes(self, asked: _Asked, params: types.CodeActionParams) -> object:
        service, wording, file, _ = asked
        ends = params.range.start, params.range.end
        span = Span(file, *(self._documents.offset(service.source(file), each) for each in ends))
        return Fixes(self._documents, service, wording).near(span)


def _place_of(params: Any) -> tuple[str, types.Position | None]:
    if item := getattr(params, "item", None):
        return item.uri, item.selection_range.start
    document = getattr(params, "text_document", None)
    return document.uri if document else "", getattr(params, "position", None)


def _hover(asked: _Asked, _: object) -> object:
    hover = asked.service.hover(asked.file, asked.offset)
    return hover and asked.wording.hover(hover)


def _signature_help(asked: _Asked, _: object) -> object:
    answer = asked.service.signature_help(asked.file, asked.offset)
    return answer and asked.wording.signatures(answer)


def _definition(asked: _Asked, _: object) -> object:
    return list(map(asked.wording.location, asked.service.definition(asked.file, asked.offset)))


def _references(asked: _Asked, params: types.ReferenceParams) -> object:
    references = asked.service.references(asked.file, asked.offset)
    return references and [
        asked.wording.location(each.span)
        for each in references.found
        if params.context.include_declaration or each.roles != ("declaration",)
    ]


def _highlights(asked: _Asked, _: object) -> object:
    references, kinds = (
        asked.service.highlights(asked.file, asked.offset),
        types.DocumentHighlightKind,
    )
    return references and [
        types.DocumentHighlight(
            asked.wording.range(each.span),
            kinds.Write
            if "write" in each.roles
            else kinds.Read
            if "read" in each.roles
            else kinds.Text,
        )
        for each in references.found
    ]


def _prepare_rename(asked: _Asked, _: object) -> object:
    return asked.wording.range(asked.service.name_to_rename(asked.file, asked.offset))


def _rename(asked: _Asked, params: types.RenameParams) -> object:
    edits = asked.service.rename(asked.file, asked.offset, params.new_name)
    return asked.wording.workspace_edit(edits)


def _outline(asked: _Asked, _: object) -> object:
    return list(map(asked.wording.heading, asked.service.outline(asked.file)))


def _folds(asked: _Asked, _: object) -> object:
    comment = types.FoldingRangeKind.Comment
    return [
        types.FoldingRange(
            f.first_line - 1, f.last_line - 1, kind=comment if f.is_comment else None
        )
        for f in asked.service.folds(asked.file)
    ]


def _format(asked: _Asked, _: object) -> object:
    # An editor that formats at each save would show a refusal each time.
    if by_extension(asked.file) not in (None, LIPARI):
        return None
    return list(map(asked.wording.edit, asked.service.format(asked.file)))


def _declarations(asked: _Asked, params: types.WorkspaceSymbolParams) -> object:
    found = islice(asked.service.declarations(params.query), _MOST_DECLARATIONS)
    return list(map(asked.wording.declaration, found))


def _hierarchy_item(asked: _Asked, _: object) -> object:
    """The call hierarchy of a location lists who writes it and who reads it."""
    found = asked.service.highlights(asked.file, asked.offset)
    spans = asked.service.definition(asked.file, asked.offset)
    return found and [asked.wording.caller(Named(found.name, found.kind, spans[0]), found.kind)]


def _users(asked: _Asked, _: object) -> object:
    references = asked.service.references(asked.file, asked.offset)
    return [
        types.CallHierarchyIncomingCall(item, ranges)
        for item, ranges in asked.wording.links(
            (each.within, each) for each in (references.found if references else ()) if each.within
        )
    ]


def _used(asked: _Asked, _: object) -> object:
    links = asked.wording.links(asked.service.uses_inside(asked.file, asked.offset))
    return [types.CallHierarchyOutgoingCall(item, ranges) for item, ranges in links]
