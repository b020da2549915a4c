"""Putting the files together as a site, and saving it."""

import os
import tempfile
from pathlib import Path

import shapely

from anaconda_ros.errors import InputError
from anaconda_ros.site.file import load_site, save_site
from anaconda_ros.site.footprint import Shape
from anaconda_ros.site.importers import frames
from anaconda_ros.site.importers.area import area_around, area_of_bounds, area_of_shapes, find_outliers
from anaconda_ros.site.importers.cameras import read_cameras
from anaconda_ros.site.importers.options import ImportOptions
from anaconda_ros.site.importers.positions import Positions
from anaconda_ros.site.importers.ros_map import is_map, read_map
from anaconda_ros.site.importers.shapes import read_shapes
from anaconda_ros.site.importers.source import Source
from anaconda_ros.site.model import Site

MAX_CORNERS = 400_000  # of all obstacles; a site file holds few more
_FAR = 10_000.0  # [m] obstacles no nearer than this to any camera are of another place


def import_site(path: str | Path, options: ImportOptions | None = None) -> tuple[Site, list[str]]:
    """The site of a camera list, and notes on all that was assumed, changed or left out. Raises InputError."""
    options = options or ImportOptions()
    notes: list[str] = []
    on_map = options.obstacles is not None and is_map(options.obstacles)
    source = Source(path, notes, options.encoding)
    cameras, positions = read_cameras(source, options, notes, prefer_metres=on_map and not options.origin)
    reach = max(fov.reach for fov in {camera.fov for camera in cameras})
    far = find_outliers(source, cameras, positions, reach)

    obstacles: list[Shape] = []
    area = None
    if options.obstacles is not None and on_map:
        if positions.crs != frames.METRES and not options.origin:
            cause = f"the cameras are in {positions.crs}, and a ROS map does not say where on Earth it is"
            raise source.error("", f"{cause}; give the place of the map's (0, 0) with --origin LAT,LON")
        obstacles, area = read_map(options.obstacles, options.unknown_blocks, notes)
    elif options.obstacles is not None:
        obstacles = read_shapes(Source(options.obstacles, notes), "obstacles", options.obstacles_crs, positions)
        if obstacles:
            _check_near(source, positions, obstacles, _FAR, f"the obstacles of {options.obstacles}", "--obstacles-crs")
        else:
            notes.append(f"{options.obstacles}: holds no obstacles")

    if isinstance(options.area, tuple):
        crs = frames.parse_crs(options.area_crs, "--area-crs") if options.area_crs else positions.crs
        area = area_of_bounds(options.area, crs, positions)
    elif options.area is not None:
        outline = Source(options.area, notes)
        area = area_of_shapes(outline, read_shapes(outline, "area", options.area_crs, positions))
    elif area is not None:
        notes.append("the area is the whole map; --area sets another")
    else:
        area = area_around(positions.points[~far], reach)
        west, south, east, north = area.bounds
        notes.append(
            f"the area is the rectangle around what the cameras can reach, {east - west:,.0f} × {north - south:,.0f} m"
            f"{', without the far outliers' if far.any() else ''}; --area sets another"
        )
    _check_near(source, positions, [area], reach, "the area", "--area" if options.area is None else "--area-crs")

    if shapely.get_num_coordinates(obstacles).sum() > MAX_CORNERS:
        near = shapely.dwithin(obstacles, area, reach)
        notes.append(f"{options.obstacles}: left out {(~near).sum():,} obstacles that are out of reach of the area")
        obstacles = [obstacle for obstacle, keep in zip(obstacles, near, strict=True) if keep]
        if shapely.get_num_coordinates(obstacles).sum() > MAX_CORNERS:
            raise InputError(f"{options.obstacles}: over the limit of {MAX_CORNERS:,} corners; give a smaller --area")
    site = Site(area, tuple(cameras), tuple(obstacles), origin=positions.origin)
    if site.ground.area <= 0:
        hint = "check its negate and thresholds" if on_map else "if it outlines the site, give it as --area"
        raise InputError(f"{options.obstacles}: the obstacles leave no ground to cover; {hint}")
    return site, notes


def save_checked(site: Site, path: str | Path, overwrite: bool = False) -> Site:
    """Write the site only if it reads back, and return it as read."""
    try:
        with tempfile.TemporaryDirectory(prefix=".", dir=Path(path).parent) as folder:
            draft = Path(folder, "site.yaml")
            try:
                save_site(site, draft)
                saved = load_site(draft)
            except InputError as error:
                raise InputError(f"{path}: not written: {str(error).replace(str(draft), 'the site')}") from None
            check_target(path, overwrite)
            os.replace(draft, path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    return saved


def check_target(path: str | Path, overwrite: bool) -> None:
    """Refuse to replace a file unasked, and anything else at all."""
    if not str(path) or (os.path.exists(path) and not os.path.isfile(path)):
        raise InputError(f"-o: {str(path)!r} is not a file; name one, such as site.yaml")
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path}: exists already; --force overwrites it")


def _check_near(source: Source, at: Positions, shapes: list[Shape], distance: float, what: str, option: str) -> None:
    """Refuse cameras that are all somewhere else than the shapes."""
    index = shapely.STRtree(shapes)

    def gap(swap: bool) -> float:
        points = frames.to_site(at.given[:, ::-1], at.crs, at.origin) if swap else at.points
        points = points[(abs(points) < float("inf")).all(axis=1)]
        return float(index.query_nearest(shapely.points(points), return_distance=True)[1].min(initial=float("inf")))

    if gap(False) > distance:
        hint = f"check --crs and {option}"
        if gap(True) <= distance:
            hint = "the two coordinates look swapped in one of the files; --swap-axes swaps the cameras'"
        raise source.error("", f"every camera is {gap(False):,.0f} m or more from {what}; {hint}")
