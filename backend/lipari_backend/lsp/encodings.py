"""Lives with editors that take a file in Windows-1252 for Latin-1, as Neovim does."""

import re
from collections.abc import Generator
from typing import Any, Final

from lsprotocol import types
from pygls.protocol import LanguageServerProtocol, lsp_method

_CONTROLS: Final = re.compile(r"[\x80-\x9f]")


def as_saved(text: str) -> str:
    """With the quotes and dashes that Latin-1 has no letters for. Its length is the same."""
    if text.isascii():
        return text
    return _CONTROLS.sub(lambda each: each[0].encode("latin-1").decode("cp1252", "replace"), text)


class PreferringUtf16(LanguageServerProtocol):
    """In UTF-16 both readings of such a file have the same positions, and in UTF-8 they do not."""

    @lsp_method(types.INITIALIZE)
    def lsp_initialize(
        self, params: types.InitializeParams
    ) -> Generator[Any, Any, types.InitializeResult]:
        general, preferred = params.capabilities.general, types.PositionEncodingKind.Utf16
        if general and preferred in (general.position_encodings or ()):
            general.position_encodings = [preferred]
        return (yield from super().lsp_initialize(params))
