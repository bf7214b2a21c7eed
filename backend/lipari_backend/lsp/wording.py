"""The service's answers in the protocol's words."""

import re
from collections.abc import Iterable, Iterator
from typing import Final

from lsprotocol import types

from lipari.core.diagnostics import Diagnostic, TextEdit
from lipari.core.source import Source, SourceUnavailableError, Span
from lipari.language.answers import (
    Completion,
    Heading,
    Hover,
    Kind,
    Named,
    Reference,
    SignatureHelp,
    Suggestion,
)
from lipari.language.service import Service
from lipari_backend.lsp.documents import Documents

_ITEM, _SYMBOL = types.CompletionItemKind, types.SymbolKind
_KINDS: Final[dict[Kind, tuple[types.CompletionItemKind, types.SymbolKind]]] = {
    "agent": (_ITEM.Class, _SYMBOL.Class),
    "block": (_ITEM.Module, _SYMBOL.Namespace),
    "constant": (_ITEM.Constant, _SYMBOL.Constant),
    "data": (_ITEM.Struct, _SYMBOL.Struct),
    "derived": (_ITEM.Function, _SYMBOL.Function),
    "domain": (_ITEM.Struct, _SYMBOL.Struct),
    "entry": (_ITEM.Interface, _SYMBOL.Interface),
    "enum": (_ITEM.Enum, _SYMBOL.Enum),
    "function": (_ITEM.Field, _SYMBOL.Field),
    "input": (_ITEM.Event, _SYMBOL.Event),
    "invariant": (_ITEM.Property, _SYMBOL.Boolean),
    "keyword": (_ITEM.Keyword, _SYMBOL.Key),
    "label": (_ITEM.Reference, _SYMBOL.Key),
    "library": (_ITEM.Function, _SYMBOL.Function),
    "location": (_ITEM.Field, _SYMBOL.Field),
    "macro": (_ITEM.Method, _SYMBOL.Method),
    "module": (_ITEM.Module, _SYMBOL.Module),
    "parameter": (_ITEM.Variable, _SYMBOL.Variable),
    "property": (_ITEM.Property, _SYMBOL.Boolean),
    "resource": (_ITEM.Unit, _SYMBOL.Number),
    "rule": (_ITEM.Method, _SYMBOL.Method),
    "snippet": (_ITEM.Snippet, _SYMBOL.String),
    "tag": (_ITEM.EnumMember, _SYMBOL.EnumMember),
    "type": (_ITEM.TypeParameter, _SYMBOL.TypeParameter),
    "universe": (_ITEM.Struct, _SYMBOL.Struct),
    "variable": (_ITEM.Variable, _SYMBOL.Variable),
}
_SEVERITIES: Final = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "hint": types.DiagnosticSeverity.Hint,
}


def _markdown(text: str) -> str:
    """A comment stays text, but for its code between backticks."""
    return re.sub(
        r"(?<!`)(`[^`]+`)(?!`)|([\\`*_<>\[\]#|~!])", lambda each: each[1] or f"\\{each[2]}", text
    )


class Wording:
    def __init__(self, documents: Documents, service: Service) -> None:
        self._documents, self._service = documents, service
        self._uris: dict[str, str] = {}

    def _source(self, file: str) -> Source:
        try:
            return self._service.source(file)
        except SourceUnavailableError:
            return Source(file, "")

    def uri(self, file: str) -> str:
        if file not in self._uris:
            self._uris[file] = self._documents.uri(self._source(file))
        return self._uris[file]

    def range(self, span: Span) -> types.Range:
        return self._documents.range(self._source(span.file), span)

    def location(self, span: Span) -> types.Location:
        return types.Location(self.uri(span.file), self.range(span))

    def diagnostic(self, problem: Diagnostic) -> types.Diagnostic:
        return types.Diagnostic(
            self.range(problem.span),
            self._documents.shortened(problem.message),
            severity=_SEVERITIES[problem.severity],
            code=problem.code,
            source="lipari",
            related_information=[
                types.DiagnosticRelatedInformation(
                    self.location(note.span), self._documents.shortened(note.message)
                )
                for note in problem.notes
            ],
        )

    def edit(self, edit: TextEdit) -> types.TextEdit:
        text = edit.text
        if "\n" in text:
            text = self._documents.with_line_ends(edit.span.file, text)
        return types.TextEdit(self.range(edit.span), text)

    def workspace_edit(self, edits: Iterable[TextEdit]) -> types.WorkspaceEdit:
        changes: dict[str, list[types.TextEdit]] = {}
        for each in edits:
            changes.setdefault(self.uri(each.span.file), []).append(self.edit(each))
        return types.WorkspaceEdit(changes=changes)

    def completions(self, completion: Completion, *, has_snippets: bool) -> types.CompletionList:
        replaces = self.range(completion.replaces)

        def item(rank: int, suggestion: Suggestion) -> types.CompletionItem:
            text, form = suggestion.label, types.InsertTextFormat.PlainText
            if has_snippets and suggestion.template is not None:
                text = re.sub(r"\\|\$(?!\{\d)", r"\\\g<0>", suggestion.template)
                form = types.InsertTextFormat.Snippet
            return types.CompletionItem(
                suggestion.label,
                kind=_KINDS[suggestion.kind][0],
                detail=suggestion.detail or suggestion.kind,
                documentation=suggestion.doc or None,
                sort_text=f"{rank:06}",
                insert_text_format=form,
                text_edit=types.TextEdit(replaces, text),
            )

        offered = (s for s in completion.suggestions if has_snippets or s.kind != "snippet")
        return types.CompletionList(False, [item(*each) for each in enumerate(offered)])

    def hover(self, hover: Hover) -> types.Hover:
        fence = "`" * max(3, hover.signature.count("`") + 1)
        paragraphs = map(self._documents.shortened, hover.paragraphs)
        parts = [f"{fence}lipari\n{hover.signature}\n{fence}", *map(_markdown, paragraphs)]
        content = types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(parts))
        return types.Hover(content, self.range(hover.span))

    def signatures(self, answer: SignatureHelp) -> types.SignatureHelp:
        opening, closing = answer.brackets[0], answer.brackets[1]
        found = []
        for each in answer.signatures:
            label, parameters = each.name + opening, []
            for name in each.parameters:
                start = len(label.encode("utf-16-le")) // 2
                end = start + len(name.encode("utf-16-le")) // 2
                parameters.append(types.ParameterInformation((start, end)))
                label += f"{name}, "
            label = label.removesuffix(", ") + closing + each.result
            found.append(types.SignatureInformation(label, each.doc or None, parameters))
        return types.SignatureHelp(found, 0, answer.argument)

    def heading(self, heading: Heading) -> types.DocumentSymbol:
        return types.DocumentSymbol(
            heading.name,
            _KINDS[heading.kind][1],
            self.range(heading.extent),
            self.range(heading.span),
            detail=heading.kind,
            children=[self.heading(part) for part in heading.parts],
        )

    def caller(self, named: Named, detail: str) -> types.CallHierarchyItem:
        uri, place = self.uri(named.span.file), self.range(named.span)
        kind = _KINDS[named.kind][1]
        return types.CallHierarchyItem(named.name, kind, uri, place, place, detail=detail)

    def links(
        self, uses: Iterable[tuple[Named, Reference]]
    ) -> Iterator[tuple[types.CallHierarchyItem, list[types.Range]]]:
        """One for each declaration and kind of use: those that write first."""
        grouped: dict[str, dict[Named, list[types.Range]]] = {"write": {}, "read": {}, "call": {}}
        for named, reference in uses:
            for role in grouped.keys() & reference.roles:
                grouped[role].setdefault(named, []).append(self.range(reference.span))
        for role, group in grouped.items():
            yield from ((self.caller(named, f"{role}s"), at) for named, at in group.items())

    def declaration(self, heading: Heading) -> types.SymbolInformation:
        return types.SymbolInformation(
            self.location(heading.span), heading.name, _KINDS[heading.kind][1]
        )
