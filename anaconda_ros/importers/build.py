"""Putting the cameras, the obstacles and the area together as a site, and checking that they are of one place."""

from itertools import compress
from pathlib import Path

import numpy as np
import shapely

from anaconda_ros.arrays import Floats
from anaconda_ros.errors import InputError
from anaconda_ros.importers.cameras import longest_reach, read_cameras
from anaconda_ros.importers.cameras.positions import Positions
from anaconda_ros.importers.crs import is_local
from anaconda_ros.importers.input_file import InputFile, place_name
from anaconda_ros.importers.maps.area import area_around, area_of_bounds, area_of_file
from anaconda_ros.importers.maps.ros_map import is_map, read_map
from anaconda_ros.importers.maps.shapes import ImportedObstacle, read_obstacles, rounded
from anaconda_ros.importers.options import ImportOptions
from anaconda_ros.site.footprint import Shape
from anaconda_ros.site.model import Camera, Site

MAX_CORNERS = 400_000  # of all obstacles; a site file holds few more

_ANOTHER_PLACE = 10_000.0  # [m] obstacles no nearer than this to any camera are of another place
# An outlier is farther from the middle than both of these.
_TIMES_THE_USUAL_DISTANCE = 8
_TIMES_THE_REACH = 20


def import_site(path: str | Path, options: ImportOptions | None = None) -> tuple[Site, list[str]]:
    """Return the site of a camera list, and notes on all that was assumed, changed or left out. Raises InputError."""
    options = options or ImportOptions()
    notes: list[str] = []
    on_ros_map = options.obstacles is not None and is_map(options.obstacles)

    camera_list = InputFile(path, notes, options.encoding)
    prefer_xy = bool(options.crs) or (on_ros_map and not options.origin)
    cameras, positions = read_cameras(camera_list, options, prefer_xy)
    reach = longest_reach(camera.fov for camera in cameras)
    _note_outliers(camera_list, cameras, positions, reach)

    obstacles, map_rectangle = _read_obstacles(camera_list, positions, options)

    if isinstance(options.area, tuple):
        area = area_of_bounds(options.area, options, positions)
    elif options.area is not None:
        area = area_of_file(InputFile(options.area, notes), options, positions)
    elif map_rectangle is not None:
        area = map_rectangle
        notes.append("the area is the whole map; --area sets another")
    else:
        area = area_around(cameras, options.subject_height, notes)
    area_option = "--area" if options.area is None else "--area-crs"
    _check_near(camera_list, positions, [area], within=reach, what="the area", option=area_option)

    obstacles = _within_corner_limit(obstacles, area, reach, options, notes)
    heights = tuple(obstacle.height for obstacle in obstacles)
    site = Site(
        area=area,
        cameras=tuple(cameras),
        obstacles=tuple(obstacle.outline for obstacle in obstacles),
        origin=positions.origin,
        obstacle_heights=heights if any(heights) else (),
        subject_height=options.subject_height,
    )
    if site.ground.area <= 0:
        hint = "check its negate and thresholds" if on_ros_map else "if it outlines the site, give it as --area"
        raise InputError(f"{options.obstacles}: the obstacles leave no ground to cover; {hint}")
    _note_roofs(camera_list, site)
    return site, notes


def _read_obstacles(
    camera_list: InputFile, positions: Positions, options: ImportOptions
) -> tuple[list[ImportedObstacle], Shape | None]:
    """Return the obstacles and, if they come from a ROS map, that map's rectangle."""
    path, notes = options.obstacles, camera_list.notes
    if path is None:
        return [], None
    if is_map(path):
        if not is_local(positions.system) and not options.origin:
            cause = f"the cameras are in {positions.system}, and a ROS map does not say where on Earth it is"
            raise camera_list.error("", f"{cause}; give the place of the map's (0, 0) with --origin LAT,LON")
        rectangle, walls = read_map(path, options.unknown_blocks, notes)
        return [ImportedObstacle(polygon) for wall in walls for polygon in rounded(wall)], rounded(rectangle)[0]

    obstacles = read_obstacles(InputFile(path, notes), options, positions)
    if obstacles:
        what = f"the obstacles of {path}"
        outlines = [obstacle.outline for obstacle in obstacles]
        _check_near(camera_list, positions, outlines, within=_ANOTHER_PLACE, what=what, option="--obstacles-crs")
    else:
        notes.append(f"{path}: holds no obstacles")
    return obstacles, None


def _within_corner_limit(
    obstacles: list[ImportedObstacle], area: Shape, reach: float, options: ImportOptions, notes: list[str]
) -> list[ImportedObstacle]:
    """Return all the obstacles or, if a site file cannot hold them all, those that matter to the area."""
    outlines = [obstacle.outline for obstacle in obstacles]
    corners = shapely.get_num_coordinates(outlines)  # (obstacles,)
    if corners.sum() <= MAX_CORNERS:
        return obstacles
    shapely.prepare(area)
    is_near = shapely.dwithin(area, outlines, reach)
    near = list(compress(obstacles, is_near))
    left_out = len(obstacles) - len(near)
    notes.append(f"{options.obstacles}: left out {left_out:,} obstacles that are out of reach of the area")
    if corners[is_near].sum() > MAX_CORNERS:
        raise InputError(f"{options.obstacles}: over the limit of {MAX_CORNERS:,} corners; give a smaller --area")
    return near


def _check_near(
    camera_list: InputFile, positions: Positions, shapes: list[Shape], *, within: float, what: str, option: str
) -> None:
    """Reject cameras that are all somewhere else than the shapes. `option` is the one that may be wrong."""
    gap = _gap(positions.points, shapes)
    if gap <= within:
        return
    if _gap(positions.points_if_swapped(), shapes) <= within:
        hint = "the two coordinates look swapped in one of the files; --swap-axes swaps the cameras'"
    else:
        hint = f"check --crs and {option}"
    raise camera_list.error("", f"every camera is {gap:,.0f} m or more from {what}; {hint}")


def _gap(points: Floats, shapes: list[Shape]) -> float:
    """Return the shortest distance from any of the points to any of the shapes."""
    finite = points[np.isfinite(points).all(axis=1)]  # a swapped point may be off the Earth
    _, distances = shapely.STRtree(shapes).query_nearest(shapely.points(finite), return_distance=True)
    return float(distances.min(initial=np.inf))


def _note_outliers(source: InputFile, cameras: list[Camera], positions: Positions, reach: float) -> None:
    """Name the cameras that are far from the others."""
    centre = np.median(positions.points, axis=0)  # (2,)
    distances = np.hypot(*(positions.points - centre).T)  # (cameras,)
    # The usual distance is the longest that is left without the farthest tenth, which is at least one camera.
    set_aside = max(1, len(cameras) // 10)
    usual_count = max(1, len(cameras) - set_aside)
    usual_distance = np.sort(distances)[usual_count - 1]
    limit = max(_TIMES_THE_USUAL_DISTANCE * usual_distance, _TIMES_THE_REACH * reach)

    if_swapped = positions.points_if_swapped()  # (cameras, 2)
    for k in np.flatnonzero(distances > limit).tolist():
        near_if_swapped = np.hypot(*(if_swapped[k] - centre)) <= limit
        hint = "its two coordinates look swapped" if near_if_swapped else "check its position"
        camera = f"{cameras[k].id} ({place_name(positions.rows[k].where)})"
        source.note(f"{camera} is a far outlier, {distances[k] / 1000:,.1f} km from the others; {hint}")


def _note_roofs(camera_list: InputFile, site: Site) -> None:
    """Name the cameras that are taken to be on a roof, since they may really be indoors."""
    if not site.obstacle_heights:
        return
    points = shapely.points([camera.position for camera in site.cameras])
    inside = shapely.STRtree(site.obstacles).query(points, "within").T.tolist()  # pairs of a camera and an obstacle
    heights = [np.inf if height is None else height for height in site.obstacle_heights]
    ids = list(dict.fromkeys(site.cameras[i].id for i, k in inside if heights[k] < site.cameras[i].fov.eye_height))
    camera_list.note_list("higher than the obstacle that they stand in, so taken to be on its roof", ids)
