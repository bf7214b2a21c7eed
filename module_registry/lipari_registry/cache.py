"""What has been fetched over the network, in files named by their hash."""

from contextlib import suppress
from pathlib import Path
from typing import Final

from lipari_registry.package import sha256
from lipari_registry.whole_files import write_whole

_MOST_BYTES: Final = 1_000_000_000


class Cache:
    def __init__(
        self, folder: Path, most_bytes: int = _MOST_BYTES, also: Path | None = None
    ) -> None:
        """`also` is a further folder of such files, which is only read."""
        self._folder, self._most_bytes = folder / "sha256", most_bytes
        self._searched = [self._folder, also] if also else [self._folder]

    def get(self, digest: str) -> bytes | None:
        """A damaged file counts as missing."""
        for file in (folder / digest for folder in self._searched):
            with suppress(OSError):
                if file.is_file() and sha256(content := file.read_bytes()) == digest:
                    return content
        return None

    def put(self, content: bytes) -> None:
        """A cache that cannot be written only costs another download."""
        with suppress(OSError):
            # It may hold private modules.
            self._folder.mkdir(0o700, parents=True, exist_ok=True)
            write_whole(self._folder / sha256(content), content)
            self._drop_oldest()

    def _drop_oldest(self) -> None:
        files = [(file.stat(), file) for file in self._folder.iterdir()]
        excess = sum(status.st_size for status, _ in files) - self._most_bytes
        for status, file in sorted(files, key=lambda each: each[0].st_mtime):
            if excess <= 0:
                break
            file.unlink()
            excess -= status.st_size
