"""Gathers a file with all that it includes, and the plug-ins that any of them uses."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from lipari.core.limits import Limits
from lipari.core.source import Loader, Source, SourceUnavailableError, Span
from lipari.notations import recognition
from lipari.notations.admission import Admission
from lipari.notations.native import plugins
from lipari.notations.native.reuse import tokens_of
from lipari.notations.native.tokens import Token, Tokens
from lipari.notations.problems import Problems
from lipari.notations.recognition import Notation


@dataclass
class Files:
    """CoreASM reads `use` and `include` lines before it parses, since keywords depend on them."""

    notation: Notation
    loader: Loader
    limits: Limits
    problems: Problems
    sources: dict[str, Source]
    lexed: dict[str, Tokens] = field(default_factory=dict)
    included_at: dict[tuple[str, int], str] = field(default_factory=dict)
    """By the file and offset of an `include`: the file that it is the first to bring in."""
    used: set[str] = field(default_factory=set)
    is_complete: bool = True
    """False if a file or plug-in is missing, so that other errors may only follow from that."""

    def __post_init__(self) -> None:
        self._admission = Admission(self.notation, self.limits, "Includes")

    def add(self, source: Source, depth: int = 0) -> None:
        is_coreasm = self.notation is recognition.COREASM
        self._admission.count(source)
        self.sources[source.name] = source
        lexed = self.lexed[source.name] = tokens_of(source, self.problems, long_strings=is_coreasm)
        for word, operands in _directives(lexed.tokens):
            span = Span(source.name, operands[0].start, operands[-1].end)
            if word.key == "include":
                self._include(word, source.text[span.start : span.end], span, depth + 1)
            elif is_coreasm:
                found = plugins.plugins_of(operands[0].key, span, self.problems)
                self.used |= found
                self.is_complete &= bool(found)

    def _include(self, word: Token, written: str, span: Span, depth: int) -> None:
        try:
            name = self.loader.resolve(written.strip('"“”„‘’'), span.file)
            if name in self.sources:
                return
            source = Source(name, self.loader.read(name))
        except SourceUnavailableError as error:
            self.problems.report("unavailable-file", str(error), span)
        else:
            if self._fits(source, span, depth):
                self.included_at[span.file, word.start] = name
                self.add(source, depth)
                return
        self.is_complete = False

    def _fits(self, source: Source, span: Span, depth: int) -> bool:
        notation = recognition.by_extension(source.name) or self.notation
        if notation is not self.notation:
            message = f"A {self.notation.title} file cannot include one in {notation.title}."
            self.problems.report("wrong-notation", message, span)
        elif objection := self._admission.objection(source, depth):
            self.problems.report(*objection, span)
        else:
            return True
        return False


def _directives(tokens: list[Token]) -> Iterator[tuple[Token, list[Token]]]:
    """Each `use` with its name, and each `include` with its string or the rest of its line."""
    for index, token in enumerate(tokens):
        if token.key not in ("use", "include"):
            continue
        after = tokens[index + 1]
        if after.first or after.key in (":=", "<-", "(", "=", "≡"):
            continue
        if after.kind == ("name" if token.key == "use" else "string"):
            yield token, [after]
        elif token.key == "include" and token.first and (after.kind == "name" or "." in after.key):
            end = next(end for end in range(index + 2, len(tokens)) if tokens[end].first)
            yield token, tokens[index + 1 : end]
