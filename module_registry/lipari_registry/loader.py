"""What the terminal's loader and the server's share: local files first, and then the registry."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING

from lipari_registry.references import is_fetched, is_url, may_be_address

if TYPE_CHECKING:
    from lipari_registry.resolver import Resolver


class FetchingLoader(ABC):
    """A model that fetches nothing never pays for importing the resolver."""

    resolver: "Resolver | None" = None

    def resolve(self, reference: str, origin: str) -> str:
        if not is_url(reference) and not is_fetched(origin):
            path = self._local_path(reference, origin)
            if self._has_file(path):
                return path
            if not may_be_address(reference):
                return self._as_stored(path)
        return self.opened_resolver().resolve(reference, origin)

    def read(self, name: str) -> str:
        return self.opened_resolver().read(name) if is_fetched(name) else self._local_text(name)

    def opened_resolver(self) -> "Resolver":
        self.resolver = self.resolver or self._new_resolver()
        return self.resolver

    def _as_stored(self, path: str) -> str:
        from lipari_registry.spelling import as_stored

        return as_stored(path, self._names_in)

    def _names_in(self, folder: str) -> Iterable[str]:
        """The folder's path is empty or ends in a slash. Without this, a path must be exact."""
        return ()

    @abstractmethod
    def _local_path(self, reference: str, origin: str) -> str: ...

    @abstractmethod
    def _has_file(self, path: str) -> bool: ...

    @abstractmethod
    def _local_text(self, path: str) -> str: ...

    @abstractmethod
    def _new_resolver(self) -> "Resolver": ...
