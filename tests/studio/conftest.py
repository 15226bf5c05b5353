import os

import pytest
from playwright.sync_api import expect
from studio.gestures import MINE

from scripts.studio_rig import CHROMIUM, chromium, open_page, studio_url

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("presets")


@pytest.fixture(scope="package")
def url(folder):
    with studio_url("paper", folder=folder) as address:
        yield address


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("these tests need chromium")
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser, url, folder):
    (folder / "mine.yaml").write_text(MINE)
    opened, trouble = open_page(browser, url), []
    opened.on("pageerror", lambda error: trouble.append(error))
    opened.on("request", lambda request: "127.0.0.1" in request.url or trouble.append(request.url))
    yield opened
    opened.close()
    assert not trouble
