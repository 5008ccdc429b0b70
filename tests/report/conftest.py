import os

import pytest
from playwright.sync_api import sync_playwright

from tests.report.browsing import chromium_path, settle
from tests.support import run_agewise


@pytest.fixture(scope="session")
def demo_site(demo_db, tmp_path_factory):
    out = tmp_path_factory.mktemp("report") / "an atlas #1"
    result = run_agewise("report", "--db", demo_db, "--out", out)
    assert result.returncode == 0, result.stderr
    assert result.stdout == f"{out / 'index.html'}\n"
    return out


# Playwright keeps an event loop running, which must not outlive these modules.
@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path())


@pytest.fixture(scope="module")
def open_pages(browser):
    return {}, []


@pytest.fixture
def visit(browser, open_pages):
    """Open a file, offline. Any console message, dialog or network request fails the test.

    Drawing is slow, so the tests of a module share each page: set the controls that you rely on.
    """
    pages, problems = open_pages

    def visit(path, width=1200):
        if (path, width) not in pages:
            page = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
            page.set_default_timeout(60_000)
            page.on("console", lambda message: problems.append(message.text))
            page.on("pageerror", lambda error: problems.append(str(error)))
            page.on("dialog", lambda dialog: (problems.append("a dialog"), dialog.dismiss()))
            page.on("requestfailed", lambda request: problems.append(request.url))
            page.on(
                "request",
                lambda request: request.url.startswith("file:") or problems.append(request.url),
            )
            pages[path, width] = page
        page = pages[path, width]
        if page.url != path.as_uri():
            page.goto(path.as_uri())
        settle(page)
        return page

    yield visit
    found, problems[:] = list(problems), []
    assert not found
