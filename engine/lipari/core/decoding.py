"""The one way in which bytes become the text of a source."""

import codecs
import re
from typing import IO, Final

from lipari.core.source import UnreadableSourceError

# UTF-32 comes first, since one of its marks begins with one of UTF-16's.
_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE: Final = 1_000
_CONTROL: Final = r"[\x01-\x08\x0e-\x19\x1c-\x1f]"
_MOST_CONTROLS: Final = 0.02
_MOST_BYTES_PER_LETTER: Final = 4


def clean_text(text: str) -> str:
    """Without a byte-order mark, and with LF line ends."""
    return with_line_feeds(text.lstrip("\ufeff"))


def with_line_feeds(text: str) -> str:
    """For an editor's text, in which a byte-order mark takes a column like any letter."""
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(stream: IO[bytes], name: str, most_bytes: int) -> str | None:
    """None if the text, as UTF-8 with LF line ends, has more than `most_bytes`."""
    bound = (most_bytes + 1) * _MOST_BYTES_PER_LETTER
    content = stream.read(bound + 1)
    if len(content) > bound:
        return None
    text = decode(content, name)
    return text if len(text.encode()) <= most_bytes else None


def decode(content: bytes, name: str) -> str:
    """Reads UTF-8 and UTF-16, with or without a byte-order mark, and failing those Windows-1252."""
    if encoding := _wide_encoding(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            family = encoding[:6].upper()
            raise UnreadableSourceError(f"{name} begins as {family}, but is damaged.") from None
    else:
        content = content.removeprefix(codecs.BOM_UTF8)
        text = "\0" if b"\0" in content else _narrow_text(content)
    if _is_binary(text):
        raise UnreadableSourceError(f"{name} is a binary file, not the text of a model.")
    return clean_text(text)


def _wide_encoding(content: bytes) -> str | None:
    if marked := next((codec for mark, codec in _MARKS if content.startswith(mark)), None):
        return marked
    # Most letters of a model are ASCII, which UTF-16 writes with a zero on one side.
    even, odd = content[:_SAMPLE:2].count(0), content[1:_SAMPLE:2].count(0)
    if max(even, odd) * 4 > min(len(content), _SAMPLE) and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _narrow_text(content: bytes) -> str:
    try:
        return content.decode()
    except UnicodeDecodeError:
        # A file that has been through two editors has lines in each encoding.
        return "".join(map(_line_text, content.splitlines(keepends=True)))


def _line_text(line: bytes) -> str:
    text = line.decode(errors="ignore")
    return text if len(text.encode()) == len(line) else line.decode("cp1252", errors="replace")


def _is_binary(text: str) -> bool:
    if "\0" in text or text.startswith("%PDF-"):
        return True
    return len(re.findall(_CONTROL, text[:_SAMPLE])) > max(1, len(text[:_SAMPLE]) * _MOST_CONTROLS)
