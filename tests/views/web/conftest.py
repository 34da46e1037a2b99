import os
from contextlib import asynccontextmanager

import pytest
import pytest_asyncio
from playwright.async_api import async_playwright, expect

from lcdui.widgets import Menu
from tests.views.web.phone import PHONE
from tests.views.web.serving import PATIENCE, serving_app

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(autouse=True)
def private_home(monkeypatch, tmp_path):
    """Where XDG_STATE_HOME is not followed, a token must still not land in the real home."""
    monkeypatch.setenv("HOME", str(tmp_path))


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def browser(require_tool):
    path = require_tool("chromium", "chromium-browser", "google-chrome")
    flags = [*FLAGS, "--no-sandbox"] if os.geteuid() == 0 else FLAGS
    expect.set_options(timeout=PATIENCE * 1000)
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=path, args=flags)
        yield browser
        await browser.close()


@pytest_asyncio.fixture(loop_scope="module")
async def visit(browser):
    """Open a URL. The test fails if the page throws, breaks its CSP or asks another host."""
    pages, problems = [], []

    def check_console(message):
        if "Content Security Policy" in message.text:
            problems.append(message.text)

    def check_request(request):
        if not request.url.startswith("http://127.0.0.1:"):
            problems.append(request.url)

    async def visit(url, *, own_clock=False, **options):
        page = await browser.new_page(**options)
        pages.append(page)
        page.on("pageerror", problems.append)
        page.on("console", check_console)
        page.on("request", check_request)
        if own_clock:  # Time passes in the page only when the test says so.
            await page.clock.install(time=0)
            await page.clock.pause_at(3600)
        await page.goto(url)
        await expect(page.locator("main")).to_be_visible()
        return page

    yield visit
    for page in pages:
        await page.close()
    assert problems == []


@pytest.fixture
def phone(visit):
    @asynccontextmanager
    async def phone(*items, **options):
        async with serving_app(Menu(*items, title="Kettle"), **options) as served:
            yield await visit(served.url + "settings", **PHONE), served

    return phone
