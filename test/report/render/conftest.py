"""Fixtures for the tests of report.html. They import selenium only when they are used."""

import json

import pytest

from support.results import page_of


@pytest.fixture(scope="module")
def browser():
    from support.browser import start_browser

    with start_browser() as driver:
        driver.get("about:blank")
        yield driver


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's page, and afterwards checks that it logged nothing and fetched nothing."""
    from support.browser import Page

    path = tmp_path / "report.html"

    def open_page(site, result):
        path.write_text(page_of(site, result), encoding="utf-8")
        browser.get(path.as_uri())
        browser.execute_script("$('site').scrollIntoView()")  # the pointer moves from the middle of what is in view
        return Page(browser)

    browser.get_log("performance")
    yield open_page
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    urls = {event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"}
    assert urls - {"data:,"} == {path.as_uri()}


@pytest.fixture
def phone(browser):
    """Makes the browser a phone with a touch screen, 390 pixels wide."""
    screen = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": True, "maxTouchPoints": 2})
    yield
    browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": False})
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
