"""Quick fixes as code actions: those that edit texts, and those that rename or create a file."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Final

from lsprotocol import types

from lipari.core.diagnostics import Diagnostic
from lipari.core.source import Span
from lipari.language.service import Service
from lipari_backend.lsp.documents import Documents
from lipari_backend.lsp.wording import Wording

SHOW_FILE: Final = "lipari.showFile"

_OPERATION: Final = types.ResourceOperationKind
_START: Final = types.Range(types.Position(0, 0), types.Position(0, 0))


class Fixes:
    def __init__(self, documents: Documents, service: Service, wording: Wording) -> None:
        self._documents, self._service, self._wording = documents, service, wording

    def near(self, span: Span) -> list[types.CodeAction]:
        """Of the problems at `span`, or else of those on its lines."""
        # The problem may be one that shows only when another open file includes this one.
        checked = [span.file, *self._documents.open_files]
        problems = self._service.mendable(span, checked)
        return [*self._on_files(problems), *self._on_texts(problems)]

    def _on_texts(self, problems: list[Diagnostic]) -> Iterator[types.CodeAction]:
        for fix, problem in {fix: each for each in problems for fix in each.fixes}.items():
            yield self._action(fix.title, problem, self._wording.workspace_edit(fix.edits))

    def _on_files(self, problems: list[Diagnostic]) -> Iterator[types.CodeAction]:
        operations = self._documents.offered("workspace.workspace_edit.resource_operations") or ()
        for fix, problem in {each.file_fix: each for each in problems if each.file_fix}.items():
            path = Path(fix.path)
            is_taken = os.path.lexists(path) or fix.path in self._documents.open_files
            if is_taken or not path.is_absolute():
                continue
            if fix.text is not None and _OPERATION.Create in operations:
                yield self._creation(problem, path, fix.text)
            # An editor cannot move a file that has never been saved.
            is_movable = _OPERATION.Rename in operations and Path(problem.span.file).is_file()
            if fix.text is None and is_movable:
                yield self._renaming(problem, path)

    def _renaming(self, problem: Diagnostic, path: Path) -> types.CodeAction:
        change = types.RenameFile(self._wording.uri(problem.span.file), path.as_uri())
        edit = types.WorkspaceEdit(document_changes=[change])
        return self._action(f"Rename to `{path.name}`", problem, edit)

    def _creation(self, problem: Diagnostic, path: Path, text: str) -> types.CodeAction:
        uri = path.as_uri()
        changes: list[types.CreateFile | types.TextDocumentEdit] = [
            # Without this option, Neovim would empty a file that has been made meanwhile.
            types.CreateFile(uri, options=types.CreateFileOptions(ignore_if_exists=True)),
            types.TextDocumentEdit(
                types.OptionalVersionedTextDocumentIdentifier(uri), [types.TextEdit(_START, text)]
            ),
        ]
        edit = types.WorkspaceEdit(document_changes=changes)
        action = self._action(f"Create `{path.name}`", problem, edit)
        if self._documents.offered("window.show_document.support"):
            action.command = types.Command("Show the new file", SHOW_FILE, arguments=[uri])
        return action

    def _action(
        self, title: str, problem: Diagnostic, edit: types.WorkspaceEdit
    ) -> types.CodeAction:
        return types.CodeAction(
            title,
            kind=types.CodeActionKind.QuickFix,
            diagnostics=[self._wording.diagnostic(problem)],
            edit=edit,
        )
