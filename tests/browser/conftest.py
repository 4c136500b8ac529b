import pytest

from tests.browser.harness import Server, Visitor, chromium


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def server():
    with Server() as running:
        yield running
        assert "Traceback" not in running.output()
        assert "Warning" not in running.output()


@pytest.fixture
def visitor(browser):
    with Visitor(browser) as visiting:
        yield visiting
