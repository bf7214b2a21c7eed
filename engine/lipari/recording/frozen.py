"""The sources of a run, frozen as they are first read."""

from collections.abc import Iterable, Mapping

from lipari.core.source import Loader, SourceUnavailableError

Link = tuple[str, str, str]
"""A reference, the file that has it, and the file that it led to."""


class FreezingLoader:
    """Answers each question once, from `live` if there is one, and the same ever after."""

    def __init__(
        self,
        live: Loader | None,
        texts: Mapping[str, str] | None = None,
        links: Iterable[Link] = (),
    ) -> None:
        self._live = live
        self.texts = dict(texts or {})
        self._links = {(reference, origin): name for reference, origin, name in links}

    @property
    def links(self) -> list[Link]:
        return [(*asked, name) for asked, name in self._links.items()]

    def resolve(self, reference: str, origin: str) -> str:
        if (reference, origin) not in self._links:
            self._links[reference, origin] = self._source(reference).resolve(reference, origin)
        return self._links[reference, origin]

    def read(self, name: str) -> str:
        if name not in self.texts:
            self.texts[name] = self._source(name).read(name)
        return self.texts[name]

    def _source(self, name: str) -> Loader:
        if self._live is None:
            raise SourceUnavailableError(f"{name} is not among the sources of this run.")
        return self._live
