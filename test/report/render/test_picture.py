import io
from dataclasses import replace

import pytest
import shapely
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver
from PIL import Image

from anaconda_ros.report.render.colours import COLOURS
from anaconda_ros.report.render.picture import coverage_png
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.site import Aim, Disc, Ptz, Target, Zone
from anaconda_ros.site.view import View
from anaconda_ros.study import simulate

from support.replays import replayed
from support.results import planned
from support.scenes import row
from support.walks import standing, tracks_of


@pytest.fixture
def draw(monkeypatch):
    """Draws a result: (the image, the map's axes, the chart's axes)."""
    figures, save = [], Figure.savefig

    def saving(figure, *arguments, **keys):
        figures.append(figure)
        figure.set_dpi(keys["dpi"])  # so that its transforms give the image's pixels
        save(figure, *arguments, **keys)

    def drawing(site, result):
        image = Image.open(io.BytesIO(coverage_png(Scene(site, result))))
        return image, *figures[-1].axes

    monkeypatch.setattr(Figure, "savefig", saving)
    return drawing


def colour(image, axes, x, y):
    right, up = axes.transData.transform((x, y))
    return "#" + bytes(image.getpixel((int(right), int(image.height - up)))[:3]).hex()


def test_the_map_shows_bands_low_obstacles_private_zones_and_blind_spots(draw):
    site = replace(
        row(0, fov=Ptz(5, presets=(Aim(0, -20),))),
        obstacles=(shapely.box(-20, 0, -15, 5), shapely.box(-20, -10, -15, -5)),
        obstacle_heights=(2, 20),
        zones=(Zone(shapely.box(-30, 20, -20, 30), 0, "garden", private=True),),
    )
    image, axes, _ = draw(site, planned(site))
    # 1,920 pixels over 60° give 125 a metre at 13.3 m from the lens, and 62.5 at 26.6 m.
    expected = {(11, 0): "recognise", (14, 0): "observe", (28, 0): "detect", (-17, 2): "low", (-17, -7): "obstacle"}
    assert [colour(image, axes, *place) for place in expected] == [COLOURS[name] for name in expected.values()]
    assert {text.get_text() for text in axes.texts} == {"garden (private)", "1"}
    assert "private zone" in [text.get_text() for text in axes.figure.legends[0].texts]


def test_a_scattered_area_gets_a_close_up_of_its_largest_part(draw):
    area = shapely.MultiPolygon([shapely.box(-10, -10, 10, 10), shapely.box(4980, 2980, 5020, 3020)])
    site = replace(row(0), area=area)
    _, whole, _, close_up = draw(site, planned(site))
    assert whole.get_xlim()[0] < 0 and close_up.get_xlim() == pytest.approx((4978, 5022))


def test_the_map_colours_ground_and_targets_by_what_sees_them(draw):
    site = replace(row(0, fov=Disc(7, 2)), targets=(Target((10, 0)), Target((-10, 0))))
    image, axes, chart = draw(site, planned(site))

    expected = {(-5, 0): "unwatched", (0, 20): "unreachable", (10, 0): "found", (-10, 0): "missed"}
    assert [colour(image, axes, *place) for place in expected] == [COLOURS[name] for name in expected.values()]
    assert colour(image, axes, 5, 0) not in (COLOURS["unwatched"], COLOURS["unreachable"])
    names = [label.get_text() for label in chart.get_yticklabels()]
    assert dict(zip(names, chart.containers[0].datavalues, strict=True)) == {"these aims": 10, "upper bound": 20}


def test_a_run_shows_its_curve_and_every_camera_with_links_to_the_listener(draw):
    views = {"a": View((0.0, 0.0)), "far": View((70.0, 5.0), heard=("a", "gone"))}
    _, axes, chart = draw(row(0), replace(replayed({}, views), coverage=[0.25, 0.5]))
    assert chart.lines[0].get_ydata().tolist() == [25, 50]
    assert axes.get_xlim()[1] > 70
    (arrows,) = axes.findobj(Quiver)
    assert [*arrows.X, *arrows.Y, *arrows.U, *arrows.V] == [0, 0, 70, 5]


def test_the_map_shows_the_moving_targets_of_the_last_round(draw):
    site = row(0, fov=Disc(7, 1))
    tracks = tracks_of((0, 0, 9, 2), (2, 0, 9, 2), (0, 1, -9, 0), (1, 1, -9, 2), (2, 1, -9, 4))
    result = simulate(site, "follow", rounds=5, tracks=tracks, replay=True)
    image, axes, _ = draw(site, result)
    assert [colour(image, axes, 9, 2), colour(image, axes, -9, 4)] == [COLOURS["found"], COLOURS["missed"]]
    assert colour(image, axes, -9, 0) == COLOURS["unreachable"]
    draw(site, replace(result, replay=[], crowds=[]))  # as when it is read from a file


def test_the_chart_of_following_has_the_targets_in_view_against_seconds(draw):
    site = row(0, fov=Disc(7, 1))
    _, axes, chart = draw(site, simulate(site, "follow", rounds=3, tracks=standing((9, 2), (-9, 2))))
    (line,) = chart.lines
    assert line.get_xydata().tolist() == [[0, 50], [0.5, 50], [1, 50]] and chart.get_xlabel() == "time (s)"
    assert {text.get_text() for text in axes.texts} == {"1", "2"}  # the targets, and no blind spot


def test_a_tour_is_titled_by_its_ages_and_marks_its_longest_waits_and_broken_limits(draw):
    zone = Zone(shapely.box(5, -4, 9, 4), 1, "gate", max_wait=1)
    site = replace(row(0, fov=Disc(7, 2)), zones=(zone,))
    result = simulate(site, "tour-fixed,dwell=3", rounds=24)
    image, axes, chart = draw(site, result)
    assert chart.get_title().endswith("\n1 limit broken")
    assert " ".join(chart.get_title().split()).startswith("tour-fixed,dwell=3: mean age 0.5 s, longest wait 1.5 s")
    marks = {text.get_text(): text.xy for text in axes.texts}
    assert marks["1"] == result.staleness.places[0][:2] and {"1.5 s", "gate (limit broken)"} < set(marks)
    assert colour(image, axes, 9, -3) == COLOURS["missed"]


def test_the_picture_names_its_site_and_marks_cameras_that_share_a_place(draw):
    site = replace(row(0, 0), name="depot.yaml")
    _, axes, _ = draw(site, planned(site))
    assert axes.figure.texts[0].get_text().startswith("depot.yaml  ·  20")
    assert "several cameras in one place" in [text.get_text() for text in axes.figure.legends[0].texts]
