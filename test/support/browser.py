"""Chromium, and a report's page in it."""

import contextlib
import os
import shutil

import pytest

webdriver = pytest.importorskip("selenium.webdriver", reason="the page's tests need selenium")

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1400,900"
)
# Through a copy, since Chromium logs a warning if the map's own canvas is read back repeatedly.
READ_PIXEL = """(x, y) => {
  const [left, top] = map.viewport.toScreen({ x, y }).map(Math.floor);
  const pen = new OffscreenCanvas(1, 1).getContext("2d");
  pen.drawImage($("map"), -left, -top);
  return [...pen.getImageData(0, 0, 1, 1).data];
}"""


def start_browser():
    chromium, driver = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("the page's tests need chromium and chromedriver on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in [*FLAGS.split(), "--host-resolver-rules=MAP * ~NOTFOUND"]:
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium refuses to start as root otherwise
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(driver))


class Page:
    def __init__(self, browser):
        self.browser = browser

    def __getitem__(self, selector):
        return self.browser.find_element("css selector", selector)

    def value(self, expression):
        """Of a JavaScript expression, once the map has been drawn."""
        return self.browser.execute_async_script(
            f"requestAnimationFrame(() => requestAnimationFrame(() => arguments[0]({expression})))"
        )

    def names(self):
        """The ids in the table of cameras."""
        return self.texts("#rows td:first-child span")

    def texts(self, selector):
        """Of the elements that are displayed."""
        shown = f"[...document.querySelectorAll('{selector}')].filter((element) => element.checkVisibility())"
        texts = self.value(f"{shown}.map((element) => element.innerText)")
        return [" ".join(text.split()) for text in texts]

    def press(self, *keys):
        webdriver.ActionChains(self.browser, 0).send_keys(*keys).perform()

    @contextlib.contextmanager
    def on_paper(self):
        """The page as the browser prepares it for printing."""
        self.value("dispatchEvent(new Event('beforeprint'))")
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
        try:
            yield
        finally:
            self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
            self.value("dispatchEvent(new Event('afterprint'))")

    def rows(self, body):
        return self.value(f"[...$('{body}').rows].map((row) => [...row.cells].map((cell) => cell.textContent))")

    def picture(self):
        return self.value("$('map').toDataURL()")

    def point_at(self, x, y):
        """An action chain that starts with the pointer on this place of the site."""
        left, top = self.value(f"map.viewport.toScreen({{x: {x}, y: {y}}})")
        size = self["#map"].size
        offset = left - size["width"] / 2, top - size["height"] / 2
        return webdriver.ActionChains(self.browser, 0).move_to_element_with_offset(self["#map"], *offset)

    def colour(self, x, y):
        return "#" + bytes(self.value(f"({READ_PIXEL})({x}, {y})")[:3]).hex()
