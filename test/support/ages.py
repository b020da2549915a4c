"""How long ground went unseen, worked out from a result's history with shapely alone."""

import numpy as np
import shapely


def ages(site, history, spacing=0.5, within=None):
    """(rounds, places): the age of each place of a grid that some action sees."""
    west, south, east, north = (within or site.area).bounds
    x, y = (axis.ravel() for axis in np.mgrid[west + 0.013 : east : spacing, south + 0.029 : north : spacing])
    sees = {
        camera.id: np.array([shapely.contains_xy(footprint.shape, x, y) for footprint in own] + [x != x])  # -1: none
        for camera, own in zip(site.cameras, site.actions, strict=True)
    }
    counts = shapely.contains_xy(site.ground & (within or site.area), x, y)
    counts &= np.any([own.any(axis=0) for own in sees.values()], axis=0)
    sees = {name: own[:, counts] for name, own in sees.items()}
    age, found = np.zeros(counts.sum(), dtype=int), []
    for actions in zip(*history.values(), strict=True):
        seen = np.any([sees[name][action] for name, action in zip(history, actions, strict=True)], axis=0)
        age = np.where(seen, 0, age + 1)
        found.append(age)
    return np.array(found)


def dwell_times(actions):
    """The rounds spent on each view, but for the last."""
    return np.diff([0, *(np.flatnonzero(np.diff(actions)) + 1)]).tolist()
