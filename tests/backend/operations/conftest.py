import io
import sys

import pytest

from lipari_backend.cli.main import main


@pytest.fixture
def lipari(monkeypatch, capsysbinary):
    """Calls the command in this process. Gives its status, its output and its messages."""

    def call(*arguments, given=b"", **settings):
        with monkeypatch.context() as patch:
            for name, value in settings.items():
                patch.setenv(f"LIPARI_{name.upper()}", value)
            patch.setattr(sys, "argv", ["lipari", *map(str, arguments)])
            patch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(given)))
            status = main()
        output, messages = capsysbinary.readouterr()
        return status, output, messages.decode()

    return call
