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


BLANK: Final = Template("Untitled project", {"main.lip": _FIRST_MODEL}, "main.lip")


@cache
def examples() -> dict[str, Template]:
    """By id, in the gallery's order."""
    # A wheel has them inside the package, a checkout at its top.
    shipped = _PACKAGE / "examples"
    root = shipped if shipped.is_dir() else _PACKAGE.parent.parent / "examples"
    found = [_read(manifest) for manifest in sorted(root.glob(f"*/{_MANIFEST}"))]
    return {key: template for _, key, template in sorted(found, key=lambda each: each[:2])}


def _read(manifest: Path) -> tuple[float, str, Template]:
    folder = manifest.parent
    about = tomllib.loads(manifest.read_text(encoding="utf-8"))
    example = Example.model_validate({**about, "id": folder.name, "watch": about["watch"].strip()})
    texts = {
        file.relative_to(folder).as_posix(): decode(file.read_bytes(), file.name)
        for file in sorted(folder.rglob("*"))
        if file.is_file() and file != manifest and not file.name.startswith(".")
    }
    return about["order"], example.id, Template(example.title, texts, about["main"], example)
