"""Today's aims: where each camera points before any policy has turned it."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from anaconda_ros.report.answers.ground import SiteGround
from anaconda_ros.site import Camera, Disc, Footprint, Site
from anaconda_ros.site.allowed_actions import allowed_indices
from anaconda_ros.site.footprint import EXCLUDED
from anaconda_ros.site.fov import wrap

_SAME_PAN = 1e-6  # [deg]

Source = Literal["given", "fixed", "assumed", "robot"]


class Today(NamedTuple):
    """What one camera sees today. The footprint is EXCLUDED if that shows a private zone."""

    source: Source
    footprint: Footprint


def todays_views(ground: SiteGround) -> dict[str, Today]:
    """Return what each of the site's cameras sees today, by id."""
    site = ground.site
    options = [_options(site, camera, own) for camera, own in zip(site.cameras, site.actions, strict=True)]

    # Where the aim is unknown, assume the tilt and zoom that see most. A poor one would exaggerate the result's gain.
    in_doubt = [option.footprint for own in options if len(own) > 1 for option in own]
    shapes = [footprint.shape for footprint in in_doubt]
    areas = ground.counted_areas(shapes)
    if site.targets:  # a target counts as many square metres as its weight
        view, target = ground.target_index.query(np.array(shapes, dtype=object), "intersects")
        np.add.at(areas, view, [site.targets[k].weight for k in target])
    area_of = dict(zip(in_doubt, areas.tolist(), strict=True))
    return {
        camera.id: max(own, key=lambda option: area_of.get(option.footprint, 0.0))
        for camera, own in zip(site.cameras, options, strict=True)
    }


def _options(site: Site, camera: Camera, footprints: Sequence[Footprint]) -> list[Today]:
    """Return what the camera may be seeing: one view if that is known, or else all that face nearest to its heading."""
    if camera.today is not None:
        aim = camera.today
        if isinstance(camera.fov, Disc):  # use the disc's own tilt, since at a shallow one it would see nothing
            aim = aim._replace(tilt=camera.aims[0].tilt)
        return [Today("given", site.footprints(camera, [aim])[0])]
    if len(footprints) == 1:
        return [Today("fixed", footprints[0])]
    aims = camera.aims
    turns = {action: abs(wrap(aims[action].pan)) for action in allowed_indices(footprints)}
    if not turns:
        return [Today("assumed", EXCLUDED)]
    least_turn = min(turns.values())
    return [Today("assumed", footprints[action]) for action, turn in turns.items() if turn <= least_turn + _SAME_PAN]
