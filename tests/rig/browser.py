"""A real browser: Playwright driving the system's Chromium, which is started once."""

import pytest
import pytest_asyncio
from playwright.async_api import async_playwright, expect

from tests.rig.servers import program
from tests.rig.waiting import PATIENCE

expect.set_options(timeout=PATIENCE * 1000)


def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in item.fixturenames:  # it can be driven only from the loop that started it
            item.add_marker(pytest.mark.asyncio(loop_scope="session"), append=False)


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def chromium():
    path = program("chromium")
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking", "--disable-gpu"]
        )
        yield browser
        await browser.close()


@pytest_asyncio.fixture(loop_scope="session")
async def page(chromium):
    """A 1280×800 page with cookies and storage of its own.

    `page.errors` collects console errors and uncaught exceptions.
    """
    async with await chromium.new_context(viewport={"width": 1280, "height": 800}) as context:
        context.set_default_timeout(PATIENCE * 1000)
        page = await context.new_page()
        page.errors = []
        page.on("console", lambda said: said.type == "error" and page.errors.append(said.text))
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        yield page
