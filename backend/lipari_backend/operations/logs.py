"""The log of a server or worker: one record a line on standard error, with no secret in it.

Code logs as usual, and gives a record's fields as `extra`. Nothing logs a query, a header or a
body. What still gets into the text of an exception is blanked out here.
"""

import json
import logging
import re
from collections.abc import Iterator
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Final
from urllib.parse import unquote

from pydantic import SecretStr

from lipari_backend.settings import Settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_BLANK: Final = "[secret]"
_URL_PASSWORD: Final = re.compile(r"(://[^/\s:@]*:)([^\s/]+)(?=@)")
_SHAPES_OF_SECRETS: Final = (
    _URL_PASSWORD,
    re.compile(r"(?i)(\bbearer )[\w.~+/=-]+"),
    re.compile(r"(\blipari_)[\w-]{43}"),
    re.compile(r"(\blipari-[0-9a-f]{8}[\w-]*=)[^\s;'\"]+"),
    re.compile(r"(?i)([?&#](?:token|code|state|share|\w*password|\w*secret)=)[^\s&'\"]+"),
    # Pydantic quotes the input that it refuses.
    re.compile(r"(\binput_value=).*(?=, input_type=)"),
)
# Each shape has one of these, and the fields of a request's record have none.
_MARK_OF_SHAPE: Final = re.compile(r"(?i)[@=]|bearer |lipari_")
# A shorter one would blank out ordinary words, and so give itself away.
_SHORTEST_SECRET: Final = 8
_BUILT_IN_FIELDS: Final = {*vars(logging.makeLogRecord({})), "message", "color_message"}
_UNPRINTABLE: Final = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def set_up_logging(settings: Settings, role: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(LogFormatter(settings, role))
    level = logging.getLevelNamesMapping()[settings.log_level.upper()]
    # Below a warning, libraries tell of whole URLs and statements.
    logging.basicConfig(handlers=[handler], level=max(level, logging.WARNING), force=True)
    logging.getLogger("lipari_backend").setLevel(level)
    logging.captureWarnings(True)


def without_secrets(text: str) -> str:
    """Blanks out whatever has the shape of one."""
    if not _MARK_OF_SHAPE.search(text):
        return text
    for shape in _SHAPES_OF_SECRETS:
        text = shape.sub(rf"\1{_BLANK}", text)
    return text


class LogFormatter(logging.Formatter):
    def __init__(self, settings: Settings, role: str) -> None:
        super().__init__()
        self._role = role
        self._as_json = settings.log_format == "json"
        known = {each for each in _secrets_in(settings) if len(each) >= _SHORTEST_SECRET}
        self._secrets = sorted(known, key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        message = self._clean(record.getMessage().strip())
        given = {name: each for name, each in vars(record).items() if name not in _BUILT_IN_FIELDS}
        fields = {
            name: value if isinstance(value, int | float) else self._clean(str(value))
            for name, value in {"request": request_id.get(), **given}.items()
            if value is not None
        }
        trace = self._clean(self.formatException(record.exc_info)) if record.exc_info else ""
        if self._as_json:
            head = {"time": time, "level": record.levelname.lower(), "message": message}
            source = {"role": self._role, "pid": record.process, "logger": record.name}
            return json.dumps(head | fields | source | ({"exception": trace} if trace else {}))
        pairs = "".join(f" {name}={json.dumps(value)}" for name, value in fields.items())
        first = f"{time} {record.levelname} {self._role}: {message}{pairs}"
        # Only a record starts in the first column, so that a user's text cannot pose as one.
        return "\n  ".join(map(_printable, [first, *filter(None, trace.split("\n"))]))

    def _clean(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, _BLANK)
        return without_secrets(text)


def _secrets_in(settings: Settings) -> Iterator[str]:
    for _, value in settings:
        text = value.get_secret_value() if isinstance(value, SecretStr) else str(value)
        if in_url := _URL_PASSWORD.search(text):
            yield from (in_url[2], unquote(in_url[2]))
        elif isinstance(value, SecretStr):
            yield text


def _printable(line: str) -> str:
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], line)
