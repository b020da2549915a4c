"""Whether any tour could keep to the zones' `max_wait`.

Say that a camera spends the share x of its time on an action, in v visits a second. A visit lasts at least the dwell
time, and a device allows only so many. A place is within its limit W during a visit and for W after it. So any tour
that keeps to the limits has, over the actions that see each place,

    Σ (x + v · W) ≥ 1        with   x ≥ v · dwell,   Σ x ≤ 1 for each camera,   Σ v ≤ its moves a second

If this linear programme has no solution, there is no such tour. If it has one there may still be none, since it ignores
the motors' travel and the order of the visits.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.coverage.dynamic.waits import probes_in
from anaconda_ros.coverage.ground import Ground, WaitLimit, flatten
from anaconda_ros.policies.dwell import HOUR
from anaconda_ros.site import Site

_ROUNDING = 1e-6
_HALVINGS = 12  # of the range in which the least wait lies


def wait_warnings(site: Site, dwell: float) -> list[str]:
    """Return a warning for each zone whose limit no tour could meet, if a view lasts at least `dwell` seconds."""
    if not any(zone.max_wait for zone in site.zones):
        return []
    tours = _Tours(site, dwell)
    with_dwell = f"with {dwell:g} s or more on each view, and within the devices' limits"
    lines, possible = [], []
    for zone in Ground(site).wait_limits:
        cannot = f"no tour can see all of the zone {zone.name} every {zone.seconds:g} s"
        unseen = tours.unseen_area(zone)
        if unseen > _ROUNDING * zone.shape.area:
            lines.append(f"{cannot}: no action sees {unseen:,.3g} m² of its {zone.shape.area:,.0f}")
        places = tours.places_in(zone)
        if not zone.shape.area:
            lines.append(f"the max_wait of the zone {zone.name} does nothing, since it holds no ground that counts")
        elif tours.could_keep(places, np.full(len(places), zone.seconds)):
            possible.append((zone, places))
        else:
            least = tours.least_wait(places, zone.seconds)
            lines.append(f"{cannot}: {with_dwell}, some of it waits at least {least:,.1f} s")
    if len(possible) > 1:
        waits = np.concatenate([np.full(len(places), zone.seconds) for zone, places in possible])
        if not tours.could_keep(np.concatenate([places for _, places in possible]), waits):
            names = ", ".join(zone.name for zone, _ in possible)
            lines.append(f"no tour can keep to the max_wait of all of the zones {names} at once, {with_dwell}")
    return lines


class _Tours:
    """The linear programme over all possible tours of a site's cameras."""

    def __init__(self, site: Site, dwell: float) -> None:
        self._footprints = [footprint for own in site.actions for footprint in own]
        self._actions = flatten(site.actions)
        self._index = shapely.STRtree(self._actions.shape)
        devices = [camera.device for camera in site.cameras]
        dwells = [max(dwell, device.dwell) if device else dwell for device in devices]
        self._dwell: Floats = np.array(dwells, float)  # (cameras,) [s]
        budgets = np.array([device.moves_per_hour / HOUR if device else np.inf for device in devices])
        self._most_visits: Floats = np.minimum(budgets, 1 / self._dwell)  # (cameras,) a second

    def unseen_area(self, zone: WaitLimit) -> float:
        """Return the zone's area that no action sees, in m²."""
        return float(zone.shape.difference(shapely.union_all(self._actions.shape[self._meeting(zone)])).area)

    def places_in(self, zone: WaitLimit) -> Floats:
        """Return (places, 2): one place for each set of actions that sees some part of the zone."""
        return probes_in([zone.shape], [self._footprints[action] for action in self._meeting(zone)])

    def could_keep(self, places: Floats, waits: Floats) -> bool:
        """Return False if no tour keeps each place within its wait in seconds."""
        from scipy import sparse  # slow to import
        from scipy.optimize import linprog

        if not len(places):
            return True
        place, seeing = self._index.query(shapely.points(places), "intersects")
        actions, action = np.unique(seeing, return_inverse=True)
        cameras, camera = np.unique(self._actions.camera[actions], return_inverse=True)
        sees = sparse.csr_matrix((np.ones(len(place)), (place, action)), shape=(len(places), len(actions)))
        owns = sparse.csr_matrix((np.ones(len(actions)), (camera, np.arange(len(actions)))))  # (cameras, actions)
        blocks = [  # the columns are x, and then v
            [-sees, -sparse.diags(waits) @ sees],
            [-sparse.identity(len(actions)), sparse.diags(self._dwell[cameras[camera]])],
            [owns, None],
            [None, owns],
        ]
        limits = [
            np.full(len(places), _ROUNDING - 1),
            np.zeros(len(actions)),
            np.ones(len(cameras)),
            self._most_visits[cameras],
        ]
        solution = linprog(np.zeros(2 * len(actions)), A_ub=sparse.bmat(blocks), b_ub=np.concatenate(limits))
        infeasible = 2
        return bool(solution.status != infeasible)

    def least_wait(self, places: Floats, too_short: float) -> float:
        """Return the shortest wait, in seconds, that some tour might keep at all these places."""

        def is_enough(seconds: float) -> bool:
            return self.could_keep(places, np.full(len(places), seconds))

        enough = 2 * too_short
        while not is_enough(enough):
            too_short, enough = enough, 2 * enough
        for _ in range(_HALVINGS):
            middle = (too_short + enough) / 2
            too_short, enough = (too_short, middle) if is_enough(middle) else (middle, enough)
        return too_short

    def _meeting(self, zone: WaitLimit) -> Sequence[int]:
        return sorted(self._index.query(zone.shape, "intersects").tolist())
