"""Comments that silence warnings and hints: `// lipari: allow code, code` and `allow-file`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Final, get_args

from lipari.core.codes import Code
from lipari.core.diagnostics import Diagnostic, Fix, TextEdit
from lipari.core.reading import Reading
from lipari.core.source import Source, Span
from lipari.core.spelling import suggestion
from lipari.notations import recognition
from lipari.notations.problems import MOST_OF_A_SEVERITY

_DIRECTIVE: Final = re.compile(
    r"(?://|/\*|\\\*|\(\*)[ \t]*+lipari:[ \t]*+allow(-file)?"
    r"[ \t]++([\w-]++(?>(?:[ \t]*+,[ \t]*+[\w-]++)*))"
)
# How many other comments may stand between a directive and its line.
_MOST_COMMENT_LINES: Final = 20
_WHOLE_FILE: Final = 0
_CODES: Final = frozenset(get_args(Code))


class Silence:
    def __init__(self, reading: Reading) -> None:
        self._sources = reading.sources
        self._allowed: set[tuple[str, int, str]] = set()
        self._unknown: list[tuple[str, Span]] = []
        for source in reading.sources.values():
            for directive in _DIRECTIVE.finditer(source.text) if "lipari:" in source.text else ():
                self._note(source, directive)

    def _note(self, source: Source, directive: re.Match[str]) -> None:
        line, column = source.position(directive.start())
        if directive[1]:
            line = _WHOLE_FILE
        elif not source.text[directive.start() - column + 1 : directive.start()].strip():
            line = self._next_code_line(source, line)
        for code in re.finditer(r"[\w-]+", directive[2]):
            self._allowed.add((source.name, line, code[0]))
            if code[0] not in _CODES and "://" not in source.name:
                start = directive.start(2) + code.start()
                self._unknown.append((code[0], Span(source.name, start, start + len(code[0]))))

    def _next_code_line(self, source: Source, line: int) -> int:
        last = source.position(len(source.text)).line
        for number in range(line + 1, min(line + _MOST_COMMENT_LINES, last)):
            if not source.line(number).lstrip().startswith(("//", "\\*")):
                return number
        return last

    def covers(self, problem: Diagnostic) -> bool:
        """A problem with two places is silenced at either."""
        if problem.severity == "error" or not self._allowed:
            return False
        for file, start, _ in (problem.span, *(note.span for note in problem.notes)):
            if file in self._sources:
                lines = (_WHOLE_FILE, self._sources[file].position(start).line)
                if any((file, line, problem.code) in self._allowed for line in lines):
                    return True
        return False

    def offered(self, problem: Diagnostic) -> Diagnostic:
        """With the fix that silences it, after its own."""
        source = self._sources.get(problem.span.file)
        if problem.severity == "error" or source is None or "://" in source.name:
            return problem
        number = source.position(problem.span.start).line
        start, line = source.offset(number, 1), source.line(number)
        is_tla = source.name.lower().endswith((*recognition.PLUSCAL.extensions, ".cfg"))
        margin, mark = line[: len(line) - len(line.lstrip())], "\\*" if is_tla else "//"
        comment = f"{margin}{mark} lipari: allow {problem.code}\n"
        edit = TextEdit(Span(source.name, start, start), comment)
        return replace(
            problem, fixes=(*problem.fixes, Fix(f"Allow `{problem.code}` here", (edit,)))
        )

    def unknown_codes(self) -> Iterator[Diagnostic]:
        for code, span in self._unknown[:MOST_OF_A_SEVERITY]:
            message = f"No problem has the code `{code}`.{suggestion(code, _CODES)}"
            yield Diagnostic("unknown-code", message, span, "hint")
