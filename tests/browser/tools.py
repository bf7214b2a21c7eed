"""What the browser tests need besides Python."""

import os
import shutil
from pathlib import Path

from scripts.ensure_chromium import CHROMIUMS
from tests.support.programs import require_for

ROOT = Path(__file__).parents[2]
FRONTEND = ROOT / "frontend"
BUILT_PAGE = ROOT / "backend/lipari_backend/static/index.html"
QUIET_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def require(present, advice):
    require_for("Browser tests", present, advice)


def launch_chromium(playwright, **options):
    candidates = [
        os.environ.get("LIPARI_CHROMIUM"),
        *map(shutil.which, CHROMIUMS),
        playwright.chromium.executable_path,
    ]
    path = next((path for path in candidates if path and Path(path).exists()), None)
    require(path, "There is no Chromium: install it, or name it in LIPARI_CHROMIUM.")
    return playwright.chromium.launch(executable_path=path, args=QUIET_FLAGS, **options)


def require_node_modules():
    require((FRONTEND / "node_modules").exists(), "Run `npm ci` in frontend/.")


def axe_violations(page):
    require_node_modules()
    page.evaluate((FRONTEND / "node_modules/axe-core/axe.min.js").read_text(encoding="utf-8"))
    violations = page.evaluate("axe.run({resultTypes: ['violations'], preload: false})")
    return [
        f"{violation['id']}: {node['html'][:160]} {node.get('failureSummary', '')}"
        for violation in violations["violations"]
        for node in violation["nodes"]
    ]
