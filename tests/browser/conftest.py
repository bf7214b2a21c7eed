"""Chromium against a real server. Any error in the page's console fails the test."""

import re
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.tools import BUILT_PAGE, launch_chromium, require
from tests.browser.workbench import Workbench
from tests.support.client import Client
from tests.support.people import People
from tests.support.server import Server

PATIENCE_MS = 60_000
DELAY_MS = 250

# Chromium itself logs these, for answers that the page expects and explains.
REFUSAL = re.compile(r"^Failed to load resource: .* status of (401|409|410|422) ")
DELETED_MEANWHILE = re.compile(
    r"^Failed to load .* status of 404 .*/api/v1/(runs/|.*/analysis|.*/diagram|.*/language)"
)
NO_SERVER = re.compile(r"^(WebSocket connection to .* failed|Failed to load resource: net::)")
OUTAGE = re.compile(r"^Failed to load resource: .* status of 50[23] ")

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="package")
def browser(request):
    require(BUILT_PAGE.exists(), "The page is not built: run `npm run build` in frontend/.")
    with sync_playwright() as playwright:
        is_slow = request.config.getoption("--slow") == "user"
        yield launch_chromium(playwright, slow_mo=DELAY_MS if is_slow else 0)


@pytest.fixture(scope="package")
def shared_server(browser, tmp_path_factory):
    data = tmp_path_factory.mktemp("browser") / "data"
    with Server(data, spare_workers=True) as server, Client(server) as client:
        client.sign_in()
        yield server
    assert "Traceback" not in server.log


@pytest.fixture
def owner(shared_server):
    """A new owner for each test, so that its pages list nothing that another test has left."""
    with People(shared_server) as people:
        yield people.add("Owner", owns_server=True)


@pytest.fixture
def own_server(browser, tmp_path):
    with Server(tmp_path / "data") as server:
        yield server


def slow_down(page):
    conditions = {"latency": DELAY_MS, "downloadThroughput": -1, "uploadThroughput": -1}
    tools = page.context.new_cdp_session(page)
    tools.send("Network.enable")
    tools.send("Network.emulateNetworkConditions", {"offline": False, **conditions})


@pytest.fixture
def new_page(browser, request):
    """Opens a signed-out browser of its own."""
    errors = []
    expected = [REFUSAL, DELETED_MEANWHILE]
    if not {"own_server", "cluster"}.isdisjoint(request.fixturenames):
        expected += [NO_SERVER, OUTAGE]

    def note(message):
        text = f"{message.text} ({message.location['url']})"
        if message.type == "error" and not any(pattern.match(text) for pattern in expected):
            errors.append(text)

    with ExitStack() as contexts:

        def open_page(width=1280, height=800, **options):
            context = browser.new_context(viewport={"width": width, "height": height}, **options)
            contexts.enter_context(context)
            context.set_default_timeout(PATIENCE_MS)
            context.on("console", note)
            context.on("weberror", lambda thrown: errors.append(thrown.error.stack))
            if request.config.getoption("--slow") == "network":
                context.on("page", slow_down)
            return context.new_page()

        yield open_page
    assert not errors, "\n".join(errors)


@pytest.fixture
def visit(new_page, owner):
    """Opens an address of the shared server, signed in."""

    def open_address(address="/", **options):
        page = new_page(**options)
        url = owner.server.url
        page.context.add_cookies(
            [{"name": name, "value": value, "url": url} for name, value in owner.cookies.items()]
        )
        page.goto(url + address)
        return page

    return open_address


@pytest.fixture
def open_model(visit, owner):
    """Opens a new project of one `main.lip`, or of these texts by path."""

    def open_project(files, **options):
        project = owner.project({"main.lip": files} if isinstance(files, str) else files)
        return Workbench(visit(f"/p/{project.id}", **options), project).ready()

    return open_project
