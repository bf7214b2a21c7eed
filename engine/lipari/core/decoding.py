"""The one way in which bytes become the text of a source."""

import codecs

from lipari.core.source import SourceUnavailableError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def with_lf(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decode(content: bytes, name: str) -> str:
    """Reads UTF-8, UTF-16 with a byte-order mark, and failing those Windows-1252."""
    encoding = next((codec for mark, codec in _MARKS if content.startswith(mark)), "utf-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise SourceUnavailableError(f"{name} is a binary file, not the text of a model.")
    return with_lf(text)
