import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.weeks import SHUTTLE

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("there is no chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails if the page logs an error, or asks for anything else."""
    page = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True)
    trouble = []

    def on_message(message):
        if message.type == "error":
            trouble.append(message.text)

    def on_request(request):
        if not request.is_navigation_request():
            trouble.append(request.url)

    page.on("console", on_message)
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", on_request)

    def open_file(path):
        page.goto(path.as_uri())
        return page

    yield open_file
    page.close()
    assert trouble == []


@pytest.fixture
def odd_week(week):
    """The shuttle week, with names that look like markup and formulas."""
    tables = dict(SHUTTLE)
    for old, new in (
        ("\nA,", "\n</script><b>,"),
        ("\nB,", "\n=1+1,"),
        ("BIG", "<b>BIG"),
        ("HUB", "<!--HUB"),
    ):
        tables = {name: text.replace(old, new) for name, text in tables.items()}
    return week(**tables)
