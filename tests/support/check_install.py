"""Installs Lipari outside the checkout, with no Node on the PATH, and uses it as a person would.

Run as `python -m tests.support.check_install WHAT`, where WHAT is anything that pip installs, such
as a wheel or `git+file://…`.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from tests.support.client import Client, Project
from tests.support.server import Server

EXAMPLES = Path(__file__).parents[2] / "examples"
TUTORIAL = EXAMPLES.with_name("tutorial")
ASSET = re.compile(r"assets/[\w.-]+-[\w-]{8}\.\w+")


def hide_node(folder):
    """Leaves on the PATH all that it had, except Node and its tools."""
    folder.mkdir()
    for place in os.get_exec_path():
        for program in Path(place).glob("*"):
            link = folder / program.name
            if program.name not in ("node", "nodejs", "npm", "npx") and not link.is_symlink():
                link.symlink_to(program.absolute())
    os.environ["PATH"] = str(folder)
    assert shutil.which("node") is None


def fetch_whole_page(client):
    waiting, seen, has_manual = [f"{client.server.url}/"], set(), False
    while waiting:
        if (url := waiting.pop()) not in seen:
            seen.add(url)
            response = client.get(url)
            assert response.status_code == 200, url
            has_manual |= "# The Python API" in response.text
            waiting += [f"{client.server.url}/{path}" for path in ASSET.findall(response.text)]
    assert {".js", ".css", ".woff2"} <= {Path(url).suffix for url in seen}, seen
    assert has_manual
    return len(seen)


def use(lipari, folder):
    with Server(folder / "data", command=lipari) as server, Client(server) as client:
        files = fetch_whole_page(client.sign_in())
        gallery = {example["id"] for example in client.ok("GET", "/examples")}
        assert gallery == {each.parent.name for each in EXAMPLES.glob("*/example.toml")} != set()
        assert len(client.ok("GET", "/lessons")) == len(list(TUTORIAL.glob("*/lesson.md"))) > 0
        project = Project(client, client.ok("POST", "/projects", json={})["id"])
        project.tab().type("// An edit.\n").saved()
        run = project.start()
        assert not run.finish()["failed"]
        assert run.state() == {"count": "10"}
        (folder / "main.lip").write_text(project.text(), encoding="utf-8")
    printed = subprocess.check_output([lipari, "run", "main.lip"], cwd=folder, text=True)
    assert printed.splitlines()[-1] == "count was 9"
    (folder / "std.lip").write_text('rule Main = s := fetch from "std/stack@1"', encoding="utf-8")
    subprocess.run([lipari, "check", "std.lip", "--offline"], cwd=folder, check=True)
    script = "import lipari; assert lipari.load('main.lip').run(99).state == {'count': 10}"
    subprocess.run([lipari.with_name("python"), "-c", script], cwd=folder, check=True)
    print(f"It serves {files} files of the page and {len(gallery)} examples, and runs a model.")


def main(requirement):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        venv.create(folder / "venv", with_pip=True)
        hide_node(folder / "path")
        programs = folder / "venv" / "bin"
        subprocess.run([programs / "pip", "install", "--quiet", requirement], check=True)
        use(programs / "lipari", folder)


if __name__ == "__main__":
    main(sys.argv[1])
