"""Succeeds if the browser tests have a Chromium, after trying to install one if they do not."""

import os
import shutil
import subprocess
import sys

_INSTALL_SECONDS = 300
# The shell opens a page in half the time, since it draws no window around it.
CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


def main() -> str | None:
    if chosen := os.environ.get("LIPARI_CHROMIUM"):
        return None if shutil.which(chosen) else f"LIPARI_CHROMIUM names no program: {chosen}"
    if any(map(shutil.which, CHROMIUMS)):
        return None
    # This does nothing if Playwright has its own already.
    install = [sys.executable, "-m", "playwright", "install", "chromium"]
    try:
        subprocess.run(install, check=True, timeout=_INSTALL_SECONDS)
    except subprocess.SubprocessError:
        return (
            "*** NO CHROMIUM, and Playwright could not install one: tests/browser CANNOT RUN. ***"
        )
    return None


if __name__ == "__main__":
    sys.exit(main())
