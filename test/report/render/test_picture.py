import io
from dataclasses import replace

import pytest
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver
from PIL import Image

from anaconda_ros.report.render.colours import COLOURS
from anaconda_ros.report.render.picture import coverage_png
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.site import Disc, Target
from anaconda_ros.site.view import View

from support.replays import replayed
from support.results import planned
from support.scenes import row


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


def test_the_map_colours_ground_and_targets_by_what_sees_them(draw):
    site = replace(row(0, fov=Disc(7, 2)), targets=(Target((10, 0)), Target((-10, 0))))
    image, axes, chart = draw(site, planned(site))

    def colour(x, y):
        right, up = axes.transData.transform((x, y))
        return "#" + bytes(image.getpixel((int(right), int(image.height - up)))[:3]).hex()

    expected = {(-5, 0): "unwatched", (0, 20): "unreachable", (10, 0): "found", (-10, 0): "missed"}
    assert [colour(*place) for place in expected] == [COLOURS[name] for name in expected.values()]
    assert colour(5, 0) not in (COLOURS["unwatched"], COLOURS["unreachable"])
    names = [label.get_text() for label in chart.get_yticklabels()]
    assert dict(zip(names, chart.containers[0].datavalues, strict=True)) == {"these aims": 10, "upper bound": 20}


def test_a_run_shows_its_curve_and_every_camera_with_links_to_the_listener(draw):
    views = {"a": View((0.0, 0.0)), "far": View((70.0, 5.0), heard=("a", "gone"))}
    _, axes, chart = draw(row(0), replace(replayed({}, views), coverage=[0.25, 0.5]))
    assert chart.lines[0].get_ydata().tolist() == [25, 50]
    assert axes.get_xlim()[1] > 70
    (arrows,) = axes.findobj(Quiver)
    assert [*arrows.X, *arrows.Y, *arrows.U, *arrows.V] == [0, 0, 70, 5]
