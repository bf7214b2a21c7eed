"""Models as an editor sees them: each is read once for as long as its texts stay the same."""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Final

from lipari.advice.advising import advised
from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.core.source import Loader, Source, SourceUnavailableError
from lipari.language.names.building import build_index
from lipari.language.names.index import Index
from lipari.loading import Files
from lipari.notations.native.reuse import Parsed, reusing

# A tree takes some hundred times the memory of its text.
_MOST_LETTERS_KEPT: Final = 1_500_000
_MOST_MODELS_KEPT: Final = 200

# What a loader gave, or why it gave nothing.
_Outcome = str | tuple[type[SourceUnavailableError], str]


def _outcome(ask: Callable[..., str], *arguments: str) -> _Outcome:
    try:
        return ask(*arguments)
    except SourceUnavailableError as error:
        return type(error), str(error)


@contextmanager
def collecting_later() -> Iterator[None]:
    """A growing tree holds no garbage, and looking for some would walk it again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _Witness:
    """A loader that notes all that it is asked, so that it can tell when an answer has changed."""

    def __init__(self, loader: Loader) -> None:
        self.loader = loader
        self._answers: dict[tuple[str, ...], _Outcome] = {}

    def resolve(self, reference: str, origin: str) -> str:
        return self._answer(reference, origin)

    def read(self, name: str) -> str:
        return self._answer(name)

    def _ask(self, question: tuple[str, ...]) -> _Outcome:
        return _outcome(self.loader.resolve if question[1:] else self.loader.read, *question)

    def _answer(self, *question: str) -> str:
        if question not in self._answers:
            self._answers[question] = self._ask(question)
        answer = self._answers[question]
        if isinstance(answer, tuple):
            raise answer[0](answer[1])
        return answer

    def is_unchanged(self) -> bool:
        return all(self._ask(question) == answer for question, answer in self._answers.items())

    @property
    def texts(self) -> Mapping[str, str]:
        answers = self._answers.items()
        return {
            asked[0]: told for asked, told in answers if not asked[1:] and isinstance(told, str)
        }


class Model:
    """One file, with all that it includes, imports, loads or fetches."""

    def __init__(
        self, file: str, loader: Loader, limits: Limits, earlier: Parsed | None = None
    ) -> None:
        self.file, self.limits, self.parsed = file, limits, Parsed(earlier)
        self.witness = _Witness(loader)
        self.files = Files(self.witness, limits)

    @cached_property
    def checked(self) -> Reading:
        with collecting_later(), reusing(self.parsed):
            return advised(self.files.checked(self.file))

    @cached_property
    def index(self) -> Index:
        """Raises `SourceUnavailableError` if the file itself cannot be had."""
        source = Source(self.file, self.witness.read(self.file))
        with collecting_later(), reusing(self.parsed):
            return build_index(source, self.files, self.limits)


class Models:
    """It may be shared among projects and people: a model is given out only after the asker's own
    loader has given the same answer to every question that was asked in reading it.
    """

    def __init__(self) -> None:
        self._kept: dict[str, Model] = {}

    def get(self, file: str, loader: Loader, limits: Limits) -> Model:
        model = self._kept.pop(file, None)
        if model is not None:
            model.witness.loader = loader
        if model is None or model.limits != limits or not model.witness.is_unchanged():
            model = Model(file, loader, limits, model.parsed if model else None)
            self._make_room()
        self._kept[file] = model
        return model

    def _make_room(self) -> None:
        letters = 0
        for count, (file, model) in enumerate(reversed(list(self._kept.items()))):
            letters += sum(map(len, model.witness.texts.values()))
            if letters > _MOST_LETTERS_KEPT or count >= _MOST_MODELS_KEPT:
                del self._kept[file]
