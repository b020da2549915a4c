"""report.html in Chromium."""

import json
import os
import shutil
from dataclasses import replace

import pytest
import shapely

from anaconda_ros.report import Result
from anaconda_ros.report.render.colours import COLOURS
from anaconda_ros.site import Aim, Camera, Disc, Ptz, Site, Target, Zone
from anaconda_ros.site.view import View
from anaconda_ros.study import plan, simulate

from support.replays import replayed
from support.results import READABLE, hostile, page_of, planned
from support.scenes import campus, row
from support.walks import standing

webdriver = pytest.importorskip("selenium.webdriver", reason="the page's tests need selenium")
waits = pytest.importorskip("selenium.webdriver.support.wait")
wheels = pytest.importorskip("selenium.webdriver.common.actions.wheel_input")
pytestmark = pytest.mark.slow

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


@pytest.fixture(scope="module")
def browser():
    with start_browser() as driver:
        driver.get("about:blank")
        yield driver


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

    def cells(self):
        return self.rows("rows")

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


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's page, and afterwards checks that it logged nothing and fetched nothing."""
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


def test_the_slider_replays_the_rounds(show):
    site, result = hostile()
    page = show(site, result)
    assert f"round 5 · {100 * result.coverage[5]:.1f} %" in page["#status"].text
    assert [cells[2] for cells in page.cells()][1::3] == ["none", "absent"]
    picture, cursor = page.picture(), page["#cursor"].get_attribute("transform")
    page["#slider"].send_keys(webdriver.Keys.LEFT * 2)
    assert f"round 3 · {100 * result.coverage[3]:.1f} %" in page["#status"].text
    assert page.picture() != picture and page["#cursor"].get_attribute("transform") != cursor
    assert [cells[8] for cells in page.cells()[:5]] == [
        ", ".join(view.heard) for view in result.replay[3].cameras.values()
    ]
    page["#play"].click()
    waits.WebDriverWait(page.browser, 20, 0.1).until(lambda _: "round 5" in page["#status"].text)
    assert page["#play"].text == "Play" and page.picture() == picture
    page["#links"].click()
    assert page.picture() != picture


def test_hostile_text_stays_text(show):
    page = show(*hostile())
    assert page.cells()[0][1] == page["#notes li"].text == READABLE and READABLE in page["h1"].text
    assert page.value("[window.ran, document.images.length, document.scripts.length]") == [None, 0, 2]


def test_the_map_zooms_pans_and_selects(show, browser):
    page = show(campus(), planned(campus()))
    whole, scale, x = page.picture(), page.value("map.viewport.scale"), page.value("map.viewport.x")
    page["#zoom-in"].click()
    assert page.value("map.viewport.scale") == pytest.approx(1.6 * scale) and page.picture() != whole
    wheel = wheels.ScrollOrigin.from_element(page["#map"])
    webdriver.ActionChains(browser, 0).scroll_from_origin(wheel, 0, -200).perform()
    assert page.value("map.viewport.scale") > 2 * scale
    webdriver.ActionChains(browser, 0).drag_and_drop_by_offset(page["#map"], 100, 0).perform()
    assert page.value("map.viewport.x") == pytest.approx(x - 100 / page.value("map.viewport.scale"), abs=0.1)
    page["#zoom-fit"].click()
    assert page.picture() == whole
    page["#rows tr:nth-child(2)"].click()
    assert page.picture() != whole and page["[aria-current=true] td"].text == "c1"
    webdriver.ActionChains(browser, 0).move_to_element_with_offset(page["#map"], -5 * scale, 0).click().perform()
    assert page["[aria-current=true] td"].text == "c0"


def test_blind_spots_are_of_two_kinds(show):
    site = row(0, fov=Disc(7, 2))
    page = show(site, planned(site))
    assert page.colour(-7, 0) == COLOURS["unwatched"] and page.colour(0, 20) == COLOURS["unreachable"]
    assert page.colour(7, 0) not in (COLOURS["unwatched"], COLOURS["unreachable"])
    assert "upper bound" in page["#curve"].text and not page["#slider"].is_displayed()


def test_a_run_without_rounds_has_a_page(show):
    page = show(campus(), Result(policy="steady", seed=0, coverage=[], aims={}, neighbors={}, moves={}))
    assert "no round" in page["h1"].text and {cells[2] for cells in page.cells()} == {"absent"}


def test_the_map_follows_the_keys_and_the_pointer(show):
    page = show(campus(), planned(campus()))
    x, y = page.value("[map.viewport.x, map.viewport.y]")
    page["#map"].send_keys(webdriver.Keys.LEFT, webdriver.Keys.UP)
    assert page.value("map.viewport.x") < x and page.value("map.viewport.y") > y

    place = "map.viewport.toScreen({x: 30, y: 20})"
    before = page.value(place)
    page.value(f"map.viewport.zoom(2, ...{place})")
    assert page.value(place) == pytest.approx(before)
    page["#zoom-fit"].click()

    page.point_at(30, 10).perform()
    assert page["#hint"].get_attribute("textContent") == "c1 · Tür\n1: #1 · 30.0 m east, 10.0 m north"
    page.point_at(30, 10).click_and_hold().move_by_offset(40, 0).release().perform()
    assert page.value("selected") is None  # a drag is no click


def test_the_page_shows_what_the_site_has(show):
    site = replace(row(0, fov=Disc(7, 2)), targets=(Target((10, 0)), Target((-10, 0))))
    page = show(site, replace(planned(site), coverage=0.00123))
    assert page["#status"].text == "planned · 0.12 % covered · 1 of 2 targets"
    assert page.colour(10, 0) == COLOURS["found"] and page.colour(-10, 0) == COLOURS["missed"]
    assert page["#curve"].text.split("\n") == ["these aims", "0.12 %", "upper bound", "20.0 %"]
    assert page["[data-needs=targets]"].is_displayed() and not page["[data-needs=zones]"].is_displayed()


def test_a_click_on_the_curve_goes_to_its_round(show, browser):
    page = show(row(0), replayed(*[{}] * 11))
    assert page["#curve"].text.split("\n")[-7:] == ["0", "2", "4", "6", "8", "10", "round"]
    webdriver.ActionChains(browser, 0).click(page["#curve"]).perform()
    assert page["#status"].text.startswith("round 5 ")


def test_a_large_fleet_is_paged_filtered_and_found(show):
    places = [(40.0 * (n % 20), 40.0 * (n // 20)) for n in range(260)]
    cameras = tuple(Camera(f"c{n}", place, Disc(3, 1), label="Gate" * (n == 7)) for n, place in enumerate(places))
    site = Site(shapely.box(-20, -20, 780, 500), cameras)
    page = show(site, planned(site))
    assert page["#shown"].text == "1–250 of 260"
    page["#filter"].send_keys("gAT")
    assert [cells[0] for cells in page.cells()] == ["c7"]
    page.point_at(*places[255]).click().perform()
    assert page["#shown"].text == "251–260 of 260" and page["[aria-current=true] td"].text == "c255"
    page["#rows tr"].click()
    assert page.value("[map.viewport.x, map.viewport.y]") == list(places[250])


def test_the_answers_come_first_and_say_what_was_assumed(show):
    site = replace(row(0, fov=Disc(7, 2)), area=shapely.box(-30, -30, 7, 30), targets=(Target((-7, 0), name="gate"),))
    site = replace(site, zones=(Zone(shapely.box(-14, -7, -7, 7), 1, "yard"),))
    page = show(site, replace(planned(site), aims={"a": 1}))
    assert page["#answers"].location["y"] < page["#map"].location["y"]
    assert "66.7 % of the ground that any camera could see" in page["#answer-seen"].text  # a disc, of one and a half
    assert "100.0 % more" in page["#answer-today"].text and "For 1 camera today's" in page["#answer-today"].text
    assert page["#answer-zones tbody"].text.split("\n")[-1] == "78.5 % 0.0 % 78.5 %"  # π/4
    assert "1 of 1 targets seen, against 0 today" in page["#answer-zones"].text
    assert "disc model has no lens" in page["#answer-density"].text and not page["#bands"].is_displayed()
    assert "north is +y" in page["#aims"].text and page.rows("aim-rows") == [["a", "270° W", "45° down", "1×", ""]]


def test_a_click_on_a_blind_spot_goes_there_in_the_last_round(show):
    site = row(0, fov=Disc(7, 2))
    views = {"a": View((0.0, 0.0), 0, Aim(0, -45), site.actions[0][0])}
    page = show(site, replayed({}, views))
    page["#slider"].send_keys(webdriver.Keys.LEFT)
    assert not page["#marks .number"].is_displayed()
    spot = page["#answer-blind li:nth-child(2) button"]
    assert "154 m², 7 m W of a\nCould turn to it: a" in spot.text
    spot.click()
    assert page.value("[map.viewport.x, map.viewport.y]") == pytest.approx([-7, 0], abs=0.1)
    mark, box = page["#marks .number:nth-child(2)"], page["#map"].rect
    assert mark.text == "2" and mark.rect["x"] == pytest.approx(box["x"] + box["width"] / 2, abs=15)


def test_the_map_shows_bands_heights_and_private_zones(show):
    site = replace(
        row(0, fov=Ptz(5, presets=(Aim(0, -20),))),
        obstacles=(shapely.box(-20, 0, -15, 5),),
        obstacle_heights=(2,),
        zones=(Zone(shapely.box(-30, 20, -20, 30), 0, private=True),),
    )
    page = show(site, planned(site))
    expected = {(11, 0): "recognise", (14, 0): "observe", (28, 0): "detect", (-17, 2): "low"}
    assert [page.colour(*place) for place in expected] == [COLOURS[name] for name in expected.values()]
    assert all(words in page["#legend"].text for words in ("recognise, 125", "low obstacle", "private zone"))
    page.point_at(-17, 2).perform()
    assert "2 m high" in page["#hint"].text
    page["#bands"].click()
    assert page.colour(11, 0) == page.colour(28, 0) and "recognise" not in page["#legend"].text


def test_no_aim_is_given_at_a_private_zone(show):
    site = replace(row(0, fov=Disc(7, 2)), zones=(Zone(shapely.box(5, -1, 7, 1), 0, private=True),))
    page = show(site, planned(site))
    assert page.rows("aim-rows") == [["a", "", "", "", "no aim: it would show a private zone"]]


def test_the_parts_of_an_area_are_shown_in_turn(show):
    area = shapely.MultiPolygon([shapely.box(-10, -10, 10, 10), shapely.box(4980, 2980, 5020, 3020)])
    page = show(replace(row(0), area=area), planned(row(0)))
    for middle in ([5000, 3000], [0, 0]):
        page["#next-part"].click()
        assert page.value("[map.viewport.x, map.viewport.y]") == middle and page.value("map.viewport.scale") > 5


def test_paper_has_every_camera_whatever_the_filter(show, browser):
    site = Site(shapely.box(-9, -9, 3000, 9), tuple(Camera(f"c{n}", (10.0 * n, 0.0), Disc(3, 1)) for n in range(260)))
    page = show(site, planned(site))
    page["#filter"].send_keys("c17")
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    try:
        assert page.value("[...$('aim-rows').rows].filter((row) => row.offsetHeight).length") == 260
        assert page.value("$('aim-scroll').scrollHeight - $('aim-scroll').clientHeight") == 0
        assert not page["#cameras"].is_displayed()
    finally:
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})


def test_a_phone_does_not_scroll_sideways(show, browser):
    phone = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": True}
    site, result = hostile()
    site = replace(site, zones=(replace(site.zones[0], name="W" * 200),))
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    try:
        assert show(site, result).value("document.documentElement.scrollWidth") == 390
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_a_site_of_targets_alone_is_answered_in_targets(show):
    site = replace(row(0, fov=Disc(7, 2)), ground_weight=0, targets=(Target((-9, 0)),))
    page = show(site, plan(site))
    assert "1 of 1 target in view" in page["#answer-seen"].text and "More weight" in page["#answer-today"].text
    assert not page["#answer-blind"].is_displayed() and not page["#answer-density"].is_displayed()


def test_a_tour_shows_how_long_ground_has_gone_unseen(show):
    site = row(0, fov=Disc(7, 4))
    result = simulate(site, "tour-fixed,dwell=4", rounds=1000, history=True, replay=True)  # one round in four is kept
    page = show(site, result)
    assert "The longest wait was 12 rounds" in page["#answer-tour"].text
    page.value("showFrame(10)")
    places = [(11, 0), (0, 11), (-11, 0), (0, -11)]
    now = result.history["a"][40]  # it has just arrived, so the others have waited 1, 5 and 9 rounds
    reds_and_greens = [page.colour(*places[(now - back) % 4])[:5] for back in (1, 2, 3)]
    assert reds_and_greens == ["#fee3", "#ee8f", "#b02a"]  # by hand, from the five colours of the scale
    page["#heat"].click()
    assert page.colour(*places[now - 1]) == COLOURS["unwatched"]


def test_moving_targets_are_shown_in_and_out_of_view(show):
    site = row(0, fov=Disc(7, 1))
    page = show(site, simulate(site, "follow", rounds=4, tracks=standing((9, 2), (-9, 2)), replay=True))
    assert "50.0" in page["#answer-following"].text and "1 of 2 in view" in page["#status"].text
    assert [page.colour(9, 2), page.colour(-9, 2)] == [COLOURS["found"], COLOURS["missed"]]


def headings(page):
    shown = "[...document.querySelectorAll('h2')].filter((heading) => heading.offsetParent)"
    return page.value(f"{shown}.map((heading) => heading.firstChild.textContent.trim())")


@pytest.mark.parametrize(
    ("policy", "tracks", "scores"),
    [
        ("tour", None, ["How long does ground go unseen?"]),
        ("follow", standing((9, 2)), ["How many were followed?"]),
        ("tour", standing((9, 2)), ["How many were followed?", "How long does ground go unseen?"]),
    ],
)
def test_cameras_that_keep_moving_lead_with_their_scores_and_are_not_set_against_today(show, policy, tracks, scores):
    site = replace(row(0, fov=Disc(7, 4)), zones=(Zone(shapely.box(5, -1, 6, 1), 2),), targets=(Target((9, 0)),))
    page = show(site, simulate(site, policy, rounds=8, tracks=tracks, replay=True))
    assert headings(page)[: len(scores) + 2] == [*scores, "The last round", "How much is seen?"]
    assert "today" not in page["#answers"].text


def test_cameras_that_settle_are_set_against_today_also_with_tracks(show):
    site = row(0, fov=Disc(7, 4))
    page = show(site, simulate(site, "steady", rounds=8, tracks=standing((9, 2)), replay=True))
    assert headings(page)[:2] == ["How many were followed?", "The last round"]
    assert page["#answer-today"].is_displayed()
