"""Runs and plans for the tests of the report."""

from dataclasses import replace

import shapely

from anaconda_ros.report import Plan
from anaconda_ros.report.render.answers_json import answers_content
from anaconda_ros.report.render.page import report_html
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.replay import Frame
from anaconda_ros.site import Aim, Footprint
from anaconda_ros.site.view import View
from anaconda_ros.study import simulate

from support.scenes import campus

HOSTILE = '=cmd() </script><!-- <img src=x onerror="window.ran=1"> $x_$ {{script}} \\1 \'門\ud800'
READABLE = HOSTILE.replace("\ud800", "\ufffd")


def hostile():
    """A site and a run with awkward text everywhere, whose last round has cameras that the site does not expect."""
    site = campus()
    site = replace(
        site,
        cameras=(replace(site.cameras[0], label=HOSTILE), *site.cameras[1:]),
        zones=(replace(site.zones[0], name="$x_$" + HOSTILE), site.zones[1]),
        targets=(replace(site.targets[0], name="$x_$" + HOSTILE), site.targets[1]),
    )
    result = simulate(site, rounds=6, replay=True)
    last = dict(result.replay[-1].cameras)
    del last["c4"]
    last["c1"] = View((31.0, 11.0), -1, None, Footprint(shapely.Polygon()), ("c4", "nobody"))
    last["guest"] = View((25.0, 20.0), 0, Aim(-5, -20, 2, HOSTILE), Footprint(shapely.box(26, 20, 30, 24)), ("c0",))
    return site, replace(result, policy="$x_$" + HOSTILE, notes=[HOSTILE], replay=[*result.replay[:-1], Frame(5, last)])


def planned(site):
    return Plan(seed=0, coverage=0.1, upper_bound=0.2, aims={camera.id: 0 for camera in site.cameras}, parts=1)


def page_of(site, result):
    scene = Scene(site, result)
    return report_html(scene, answers_content(scene))
