"""A real browser: Playwright driving the system's Chromium."""

import pytest
from playwright.async_api import async_playwright

from tests.rig.servers import program
from tests.rig.waiting import PATIENCE


@pytest.fixture
async def page():
    """A 1280×800 page. `page.errors` collects console errors and uncaught exceptions."""
    chromium = program("chromium")
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )
        page = await browser.new_page(viewport={"width": 1280, "height": 800})
        page.set_default_timeout(PATIENCE * 1000)
        page.errors = []
        page.on("console", lambda said: said.type == "error" and page.errors.append(said.text))
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        yield page
        await browser.close()
