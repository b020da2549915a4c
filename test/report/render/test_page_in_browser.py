"""report.html in Chromium."""

import re
from dataclasses import replace

import pytest
import shapely

from anaconda_ros.report import Result
from anaconda_ros.report.event_log import LogEntry
from anaconda_ros.report.render.colours import COLOURS
from anaconda_ros.site import Aim, Camera, Disc, Ptz, Site, Target, Zone
from anaconda_ros.site.view import View
from anaconda_ros.study import plan

from support.browser import webdriver
from support.replays import replayed
from support.results import HOSTILE, READABLE, hostile, planned
from support.scenes import campus, row

waits = pytest.importorskip("selenium.webdriver.support.wait")
wheels = pytest.importorskip("selenium.webdriver.common.actions.wheel_input")
pytestmark = pytest.mark.slow


def test_the_slider_replays_the_rounds(show):
    site, result = hostile()
    page = show(site, result)
    assert f"round 5 · {100 * result.coverage[5]:.1f} %" in page["#status"].text
    assert page.texts("#rows tr:nth-child(3n + 2) .remarks") == ["aim not known", "absent"]
    picture, cursor = page.picture(), page["#cursor"].get_attribute("transform")
    page["#slider"].send_keys(webdriver.Keys.LEFT * 2)
    assert f"round 3 · {100 * result.coverage[3]:.1f} %" in page["#status"].text
    assert page.picture() != picture and page["#cursor"].get_attribute("transform") != cursor
    assert page["#table-title"].text == "Cameras at round 3" and "absent" not in page["#rows tr:nth-child(5)"].text
    page["#play"].click()
    waits.WebDriverWait(page.browser, 20, 0.1).until(lambda _: "round 5" in page["#status"].text)
    assert page["#play"].text == "Play" and page.picture() == picture
    page["#links"].click()
    assert page.picture() != picture


def test_hostile_text_stays_text(show):
    site, result = hostile()
    entry = LogEntry(HOSTILE, 1, HOSTILE, HOSTILE, HOSTILE)
    page = show(replace(site, name=HOSTILE), replace(result, event_log=[entry, entry._replace(kind="private")]))
    assert page["#rows small"].text == page["#notes li"].text == page["h1"].text == READABLE
    assert READABLE in page["#outcome"].text and page.rows("event-rows")[0] == [READABLE] * 4
    page["#alerts button"].click()
    assert READABLE in page["#caption"].text
    assert page.value("[window.ran, document.images.length, document.scripts.length]") == [None, 0, 2]


def test_the_map_zooms_pans_and_selects(show, browser):
    page = show(campus(), planned(campus()))
    whole, scale, x = page.picture(), page.value("map.viewport.scale"), page.value("map.viewport.x")
    page["#zoom-in"].click()
    assert page.value("map.viewport.scale") == pytest.approx(1.6 * scale) and page.picture() != whole
    wheel = wheels.ScrollOrigin.from_element(page["#map"])
    control = webdriver.Keys.CONTROL
    webdriver.ActionChains(browser, 0).key_down(control).scroll_from_origin(wheel, 0, -200).key_up(control).perform()
    assert page.value("map.viewport.scale") > 2 * scale
    webdriver.ActionChains(browser, 0).drag_and_drop_by_offset(page["#map"], 100, 0).perform()
    assert page.value("map.viewport.x") == pytest.approx(x - 100 / page.value("map.viewport.scale"), abs=0.1)
    page["#zoom-fit"].click()
    assert page.picture() == whole
    page["#rows tr:nth-child(2)"].click()
    assert page.picture() != whole and page["[aria-current=true] span"].text == "c1"
    webdriver.ActionChains(browser, 0).move_to_element_with_offset(page["#map"], -5 * scale, 0).click().perform()
    assert page["[aria-current=true] span"].text == "c0"


def test_blind_spots_are_of_two_kinds(show):
    site = row(0, fov=Disc(7, 2))
    page = show(site, planned(site))
    assert page.colour(-7, 0) == COLOURS["unwatched"] and page.colour(0, 20) == COLOURS["unreachable"]
    assert page.colour(7, 0) not in (COLOURS["unwatched"], COLOURS["unreachable"])
    assert "upper bound" in page["#curve"].text and not page["#slider"].is_displayed()


def test_a_run_without_rounds_has_a_page(show):
    page = show(campus(), Result(policy="steady", seed=0, coverage=[], aims={}, neighbors={}, moves={}))
    assert "no round" in page["#outcome"].text and set(page.texts("#rows .remarks")) == {"absent"}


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
    assert page.names() == ["c7"]
    page.point_at(*places[255]).click().perform()
    assert page["#shown"].text == "251–260 of 260" and page["[aria-current=true] span"].text == "c255"
    page["#rows tr"].click()
    assert page.value("[map.viewport.x, map.viewport.y]") == list(places[250])


def test_the_answers_come_first_and_say_what_was_assumed(show):
    site = replace(row(0, fov=Disc(7, 2)), area=shapely.box(-30, -30, 7, 30), targets=(Target((-7, 0), name="gate"),))
    site = replace(site, zones=(Zone(shapely.box(-14, -7, -7, 7), 1, "yard"),))
    page = show(site, replace(planned(site), aims={"a": 1}))
    assert page["#answers"].location["y"] < page["#map"].location["y"]
    assert "66.7 % of the 231 m² within reach" in page.texts("#answer-seen")[0]  # a disc, of one and a half
    assert "100.0 % more" in page["#answer-today"].text and "For 1 camera today's" in page["#answer-today"].text
    assert page["#answer-zones tbody"].text.split("\n")[-1] == "78.5 % 0.0 % 78.5 %"  # π/4
    assert "1 of 1 targets seen, against 0 today" in page["#answer-zones"].text
    assert "disc model has no lens" in page["#answer-density"].text and not page["#bands"].is_displayed()
    assert "from the top of the map" in page["#cameras"].text
    assert page.rows("rows") == [["a", "270° W", "45° down", "1×"]]


def test_a_click_on_a_blind_spot_goes_there_in_the_last_round(show):
    site = row(0, fov=Disc(7, 2))
    views = {"a": View((0.0, 0.0), 0, Aim(0, -45), site.actions[0][0])}
    page = show(site, replayed({}, views))
    page["#slider"].send_keys(webdriver.Keys.LEFT)
    assert not page["#marks .number"].is_displayed()
    spot = page["#answer-blind li:nth-child(2) button"]
    words = "2 154 m² Marked 7 m W of a (x -7.0 m, y 0.0 m). One view could see: a (all of it)."
    assert page.texts("#answer-blind li")[1].replace("-0.0", "0.0") == words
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
    assert page.rows("rows") == [["ano aim: it would show a private zone", "", "", ""]]


def test_the_parts_of_an_area_are_shown_in_turn(show):
    area = shapely.MultiPolygon([shapely.box(-10, -10, 10, 10), shapely.box(4980, 2980, 5020, 3020)])
    page = show(replace(row(0), area=area), planned(row(0)))
    for middle in ([5000, 3000], [0, 0]):
        page["#next-part"].click()
        assert page.value("[map.viewport.x, map.viewport.y]") == middle and page.value("map.viewport.scale") > 5


def street(cameras):
    """Cameras 10 m apart that look 210°, each with a label."""
    fov = Ptz(5, distance=8, presets=(Aim(120, -40),))
    line = [Camera(f"node_{n}", (10.0 * n, 0.0), fov, label=f"Harbour street, pole {n}") for n in range(cameras)]
    return Site(shapely.box(-9, -9, 10 * cameras, 9), tuple(line))


def test_paper_has_every_camera_whatever_the_filter(show):
    site = street(260)
    page = show(site, planned(site))
    page["#filter"].send_keys("node_17")
    with page.on_paper():
        assert len(page.texts("#aim-rows tr")) == 260 and not page["#cameras"].is_displayed()
    assert not page["#aims"].is_displayed()


def test_paper_has_the_whole_site_after_a_close_up_which_then_comes_back(show):
    site = row(0, fov=Disc(7, 2))
    page = show(site, planned(site))
    page["#answer-blind li:nth-child(2) button"].click()
    corners = "[-30, 30].map((edge) => map.viewport.shows({x: edge, y: edge}))"
    close_up = page.picture()
    assert page.value(corners) == [False, False]
    with page.on_paper():
        assert page.value(corners) == [True, True] and page.colour(-5, 3) == COLOURS["unwatched"]
    assert page.picture() == close_up


def test_a_phone_does_not_scroll_sideways(show, phone):
    site, result = hostile()
    site = replace(site, zones=(replace(site.zones[0], name="W" * 200),), name="W" * 200)
    result = replace(result, event_log=[LogEntry("now", 0, "W" * 200, "private", "W" * 200)])
    assert show(site, result).value("document.documentElement.scrollWidth") == 390


@pytest.mark.parametrize("search", ["node_17 ", " POLE 17", "17  harbour"])
def test_a_search_on_a_phone_shows_the_name_beside_the_bearing(show, phone, search):
    site = street(20)
    page = show(site, planned(site))
    page["#filter"].send_keys(search)
    name, bearing = page["#rows td:first-child"], page["#rows td:nth-child(2)"]
    assert (page.names(), bearing.text) == (["node_17"], "210° SSW")
    assert name.rect["y"] == bearing.rect["y"] and bearing.rect["x"] + bearing.rect["width"] <= 390
    page["#filter"].send_keys("x")
    assert page["#no-match"].is_displayed()


def test_the_page_names_its_site_and_its_date(show):
    page = show(replace(row(0), name="depot.yaml"), planned(row(0)))
    assert page["h1"].text == "depot.yaml" and page.browser.title.startswith("depot.yaml")
    assert re.search(r"\d{4}-\d\d-\d\d \d\d:\d\d", page["#date"].text)


def test_the_headline_is_the_titles_figure_and_the_others_are_explained_under_it(show):
    """A disc of 154 m² is seen, of two within reach. It counts three times, as does the whole east half."""
    site = replace(row(0, fov=Disc(7, 2)), zones=(Zone(shapely.box(0, -30, 30, 30), 3),))
    page = show(site, plan(site))
    assert page.texts("#answer-seen strong") == ["6.4 %"] and "6.4 % covered" in page["#outcome"].text
    assert page.texts("#answer-seen li") == [
        "4.3 % of all 3,600 m², without weights",
        "50.0 % of the 308 m² within reach, without weights",
        "75.0 % of what is within reach, with weights",
    ]


def test_a_blind_spot_says_how_much_is_in_a_zone_and_opens_its_list_of_cameras(show):
    site = replace(row(0, 1, 2, 3, 4, fov=Disc(7, 1)), zones=(Zone(shapely.box(5, -3, 13, 3), 1, "Fuel store"),))
    page = show(site, replace(planned(site), aims=dict.fromkeys("abcde", -1)))
    assert page.texts("#answer-blind .go")[1] == "210 m², of which 48 m² in Fuel store"  # a disc, and 4 × 14 m
    assert page.texts("#answer-blind li")[1].count("(154 m²)") == 2
    with page.on_paper():
        assert page.texts("#answer-blind li")[1].count("(154 m²)") == 5
    assert page["#answer-blind .more"].text == "and 3 more"
    page["#answer-blind .more"].click()
    assert page.texts("#answer-blind li")[1].count("(154 m²)") == 5


def test_a_selected_camera_names_and_highlights_whom_it_heard(show):
    places = {"a": (0.0, 0.0), "b": (20.0, 0.0), "c": (-20.0, 0.0), "d": (0.0, 20.0)}
    heard = {"a": ("b", "d"), "b": (), "c": ("a",), "d": ()}
    page = show(row(0, 20, -20), replayed({name: View(places[name], heard=heard[name]) for name in places}))
    page.point_at(0, 0).click().perform()
    assert page.texts("#caption button") == ["b", "d"]
    assert page.colour(10, 0) == page.colour(0, 10) == COLOURS["link"] != page.colour(-10, 0)
    page["#caption button"].click()
    assert page["[aria-current=true] span"].text == "b"


def test_cameras_on_one_mast_are_all_named_and_selected_in_turn(show):
    site = row(0, 0, 20)
    page = show(site, planned(site))
    for name, other in ("ab", "ba", "ab"):
        page.point_at(0, 0).pause(0.6 if name == "b" else 0).click().perform()  # or it would be a double click
        assert page["#caption b"].text == name and f"Shares its place with {other}." in page["#caption"].text
        page["#zoom-fit"].click()
    assert "several cameras" in page["#legend"].text


def test_the_wheel_scrolls_the_page_past_the_map(show, browser):
    page = show(campus(), planned(campus()))
    top, scale = page.value("[scrollY, map.viewport.scale]")
    wheel = wheels.ScrollOrigin.from_element(page["#map"])
    webdriver.ActionChains(browser, 0).scroll_from_origin(wheel, 0, -200).perform()
    waits.WebDriverWait(browser, 20, 0.1).until(lambda _: page.value("scrollY") < top)
    assert page.value("map.viewport.scale") == scale


def test_one_finger_scrolls_the_page_and_two_move_the_map(show, phone, browser):
    def drag_down(*lefts):
        for step in range(9):
            points = [{"x": left, "y": 150 + 10 * step} for left in lefts]
            kind = "touchMove" if step else "touchStart"
            browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    page = show(campus(), planned(campus()))
    top, north, scale = page.value("[scrollY, map.viewport.y, map.viewport.scale]")
    drag_down(100, 250)
    moved = page.value("map.viewport.y")
    assert page.value("scrollY") == top and moved == pytest.approx(north + 80 / scale, abs=1)
    drag_down(100)
    waits.WebDriverWait(browser, 20, 0.1).until(lambda _: page.value("scrollY") < top)
    assert page.value("map.viewport.y") == moved


def test_print_is_the_first_tab_stop_and_a_long_table_is_one(show, browser):
    site = street(221)
    page = show(site, planned(site))
    browser.execute_script("scrollTo(0, 0)")
    page.press(webdriver.Keys.TAB)
    assert browser.switch_to.active_element == page["#print"]
    assert page.value("[...$('rows').rows].filter((row) => row.tabIndex >= 0).length") == 1
    page["#filter"].click()
    page.press(webdriver.Keys.TAB, webdriver.Keys.DOWN, webdriver.Keys.DOWN, webdriver.Keys.ENTER)
    assert page["#caption b"].text == "node_2"
    page.press(webdriver.Keys.TAB)
    assert not page.value("$('rows').contains(document.activeElement)")


def test_a_site_of_targets_alone_is_answered_in_targets(show):
    site = replace(row(0, fov=Disc(7, 2)), ground_weight=0, targets=(Target((-9, 0)),))
    page = show(site, plan(site))
    assert "1 of 1 target in view" in page["#answer-seen"].text and "More weight" in page["#answer-today"].text
    assert not page["#answer-blind"].is_displayed() and not page["#answer-density"].is_displayed()
