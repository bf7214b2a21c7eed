"""What a new project can start from: the examples that ship with Lipari, or a small model."""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Final

from lipari.core.decoding import decode
from lipari_backend.schemas.projects import Example

_PACKAGE: Final = Path(__file__).parent.parent
_MANIFEST: Final = "example.toml"
LESSON_MARK: Final = "lesson-"
"""A project notes where it came from by one id. Those of the tutorial's lessons start so."""

_FIRST_MODEL: Final = """\
// Press Step to make one move, or Run to keep going. Then change anything: it saves itself.
function count initially 0

agent Counter =
  if count < 10 then
    count := count + 1
    print "count was " + count
"""


@dataclass(frozen=True)
class Template:
    name: str
    texts: dict[str, str] = field(default_factory=dict)
    main: str | None = None
    example: Example | None = None
    lesson: str | None = None


BLANK: Final = Template("Untitled project", {"main.lip": _FIRST_MODEL}, "main.lip")


def shipped(name: str) -> Path:
    """A wheel has the folder inside the package, a checkout at its top."""
    return _PACKAGE / name if (_PACKAGE / name).is_dir() else _PACKAGE.parent.parent / name


def texts_in(folder: Path) -> dict[str, str]:
    return {
        file.relative_to(folder).as_posix(): decode(file.read_bytes(), file.name)
        for file in sorted(folder.rglob("*"))
        if file.is_file() and file.name != _MANIFEST and not file.name.startswith(".")
    }


@cache
def examples() -> dict[str, Template]:
    """By id, in the gallery's order."""
    found = [_read(manifest) for manifest in sorted(shipped("examples").glob(f"*/{_MANIFEST}"))]
    return {key: template for _, key, template in sorted(found, key=lambda each: each[:2])}


def _read(manifest: Path) -> tuple[float, str, Template]:
    folder = manifest.parent
    about = tomllib.loads(manifest.read_text(encoding="utf-8"))
    example = Example.model_validate({**about, "id": folder.name, "watch": about["watch"].strip()})
    texts = texts_in(folder)
    return about["order"], example.id, Template(example.title, texts, about["main"], example)
