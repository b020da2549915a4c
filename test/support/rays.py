"""Lines of sight in three dimensions, by brute force. It shares no geometry with the product."""

import math

import numpy as np
import shapely

from anaconda_ros.site import Aim, Camera, Ptz, Site


def in_picture(camera, aim, points):
    """Whether each (x, y, z) projects into the image of a pinhole camera."""
    fov = camera.fov
    x, y, z = (points - [*camera.position, fov.height]).T
    yaw, tilt = math.radians(camera.heading - aim.pan), math.radians(aim.tilt)
    ahead, left = x * math.cos(yaw) + y * math.sin(yaw), y * math.cos(yaw) - x * math.sin(yaw)
    depth, up = ahead * math.cos(tilt) + z * math.sin(tilt), z * math.cos(tilt) - ahead * math.sin(tilt)
    half_width = math.tan(math.radians(fov.lens_angle) / 2) / aim.zoom
    return (depth > 0) & (np.abs(left) <= depth * half_width) & (np.abs(up) <= depth * half_width / fov.aspect)


def unobstructed(site, camera, points):
    """Whether the line to each (x, y, z) passes over or beside every obstacle, each of which is an upright box."""
    eye = np.array([*camera.position, camera.fov.height])
    free = np.ones(len(points), dtype=bool)
    for outline, height in zip(site.obstacles, site.obstacle_heights, strict=True):
        west, south, east, north = outline.bounds
        with np.errstate(divide="ignore", invalid="ignore"):
            one = ([west, south, -1] - eye) / (points - eye)
            other = ([east, north, 1e9 if height is None else height] - eye) / (points - eye)
        enters, leaves = np.minimum(one, other).max(axis=1), np.maximum(one, other).min(axis=1)
        free &= np.maximum(enters, 0) >= np.minimum(leaves, 1)
    return free


def seen(site, camera, aim, plan):
    """Whether each (x, y) counts as covered."""
    points = np.column_stack([plan, np.full(len(plan), site.subject_height)])
    near = np.hypot(*(plan - camera.position).T) <= camera.fov.distance
    covered = near & in_picture(camera, aim, points)
    # The slow tests run only on the points that are left.
    covered[covered] = shapely.contains_xy(site.ground, *plan[covered].T) & unobstructed(site, camera, points[covered])
    return covered


def random_yard(seed, cameras=3, **keys):
    """40 m square, with boxes of any height. Cameras stand in the open or on a roof, above or below the subject."""
    random = np.random.default_rng(seed)
    corners, sizes = random.uniform(0, 36, (9, 2)), random.uniform(0.3, 7, (9, 2))
    boxes = tuple(shapely.box(*corner, *(corner + size)) for corner, size in zip(corners, sizes, strict=True))
    heights = tuple(None if random.random() < 0.15 else float(random.choice([0.5, 1.2, 2, 3.5, 9])) for _ in boxes)
    placed = []
    while len(placed) < cameras:
        position, height = tuple(random.uniform(2, 38, 2)), float(random.choice([1, 2.5, 5, 12]))
        near = [top for box, top in zip(boxes, heights, strict=True) if box.distance(shapely.Point(position)) < 0.1]
        if all(top is not None and top < height for top in near):
            aims = tuple(Aim(pan, random.uniform(-50, 0), random.choice([1, 2])) for pan in range(0, 360, 45))
            fov = Ptz(height=height, lens_angle=80, distance=30, presets=aims)
            placed.append(Camera(f"c{len(placed)}", position, fov, range=60, heading=random.uniform(0, 360)))
    keys = {"obstacle_heights": heights, "subject_height": float(random.choice([0, 1.6]))} | keys
    return Site(shapely.box(0, 0, 40, 40), tuple(placed), boxes, **keys)
