"""Builds the page into the wheel, so that users need only Python. Adds gallery and tutorial."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class PageBuildHook(BuildHookInterface[Any]):
    _workshop: tempfile.TemporaryDirectory[str] | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # An editable install serves both from the checkout, where `make` builds the page.
        if version == "editable":
            return
        root = Path(self.root)
        # In a copy, so that building a wheel disturbs nothing in the checkout.
        self._workshop = tempfile.TemporaryDirectory()
        copy = Path(self._workshop.name)
        shutil.copytree(
            root / "frontend", copy / "frontend", ignore=shutil.ignore_patterns("node_modules")
        )
        # The page has the manual in it, in the order of the README's table.
        shutil.copytree(root / "docs", copy / "docs")
        shutil.copy(root / "README.md", copy)
        for arguments in (["ci"], ["run", "build"]):
            npm = [sys.executable, str(root / "scripts" / "npm.py"), *arguments]
            subprocess.run(npm, cwd=copy / "frontend", check=True)
        build_data["force_include"] |= {
            str(copy / "backend" / "lipari_backend" / "static"): "lipari_backend/static",
            str(root / "examples"): "lipari_backend/examples",
            str(root / "tutorial"): "lipari_backend/tutorial",
        }

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._workshop:
            self._workshop.cleanup()
