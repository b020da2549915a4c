"""A result as one HTML page: the files in assets/, and the data that they show."""

import base64
import hashlib
import html
import json
import math
import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from anaconda_ros.report.result import Plan
from anaconda_ros.report.scene import COLOURS, Scene, known, plain
from anaconda_ros.site import Footprint
from anaconda_ros.site.footprint import Shape, polygons_of
from anaconda_ros.site.view import View

_ASSETS = Path(__file__).with_name("assets")
_SCRIPTS = ("map.js", "curve.js", "table.js", "main.js")


def render(scene: Scene) -> str:
    """The page. Users' text reaches it escaped, and its scripts only ever show that as text."""
    colours = "".join(f"--{name}:{colour};" for name, colour in COLOURS.items())
    style = f":root{{{colours}}}\n{_asset('report.css')}"
    script = '"use strict";\n' + "\n".join(map(_asset, _SCRIPTS))
    parts = {
        "policy": f"default-src 'none'; style-src {_hash(style)}; script-src {_hash(script)}; img-src data:; "
        "base-uri 'none'; form-action 'none'",
        "title": html.escape(scene.title),
        "style": style,
        "script": script,
        "data": json.dumps(_data(scene), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], _asset("report.html"))  # one pass


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _index(table: dict[Any, int], key: Hashable) -> int:
    return table.setdefault(key, len(table))


class _Packer:
    """Numbers each distinct outline, and each distinct view (a camera's place, aim and footprint), once."""

    def __init__(self, scene: Scene) -> None:
        west, south, east, north = scene.site.area.bounds
        self.corner = (west, south)
        self.unit = min(0.01, 10.0 ** math.floor(math.log10(max(east - west, north - south) / 2000)))  # [m]
        self.outlines: dict[tuple[tuple[int, ...], ...], int] = {}
        self.views: dict[tuple[Any, ...], int] = {}
        self.ids = {camera.id: n for n, camera in enumerate(scene.site.cameras)}
        self._scene = scene
        self._footprints: dict[tuple[Footprint, tuple[float, float]], tuple[int, tuple[int, ...]]] = {}
        self._sights: dict[tuple[Any, ...], int] = {}

    def rings(self, shape: Shape, anchor: tuple[float, float]) -> tuple[tuple[int, ...], ...]:
        """Each ring as x, y, x, y, …: whole units from the corner before, the first from `anchor`."""
        rings = (ring for polygon in polygons_of(shape) for ring in shapely.get_rings(polygon))
        corners = (np.rint((shapely.get_coordinates(ring)[:-1] - anchor) / self.unit).astype(int) for ring in rings)
        return tuple(tuple(np.diff(ring, axis=0, prepend=0).ravel().tolist()) for ring in corners)

    def polygons(self, *shapes: Shape) -> list[Any]:
        """The rings of each polygon of the map."""
        parts = (part for shape in shapes for part in polygons_of(shape) if part.area > self.unit**2)
        return [self.rings(part, self.corner) for part in parts]

    def sight(self, name: str, sight: View) -> list[int]:
        """Its view, and then the cameras that it heard."""
        key = (name, *sight[:4])
        if key not in self._sights:
            self._sights[key] = _index(self.views, self._view(name, sight))
        return [self._sights[key], *(_index(self.ids, other) for other in sight.heard)]

    def _view(self, name: str, sight: View) -> tuple[Any, ...]:
        key, aim = (sight.footprint, sight.position), known(sight.aim)
        if key not in self._footprints:
            outline = _index(self.outlines, self.rings(sight.footprint.shape, sight.position))
            self._footprints[key] = outline, tuple(self._scene.targets_in(sight.footprint))
        pointing = (*(round(float(value), 2) for value in aim[:3]), plain(aim.name)) if aim else ()
        place = (round(float(value), 4) for value in sight.position)
        return (_index(self.ids, name), *place, *self._footprints[key], int(sight.action), *pointing)


def _data(scene: Scene) -> dict[str, Any]:
    site, result, pack = scene.site, scene.result, _Packer(scene)
    frames = [[f.round, [pack.sight(name, sight) for name, sight in f.cameras.items()]] for f in scene.frames]
    coverage, moves = ([result.coverage], {}) if isinstance(result, Plan) else (result.coverage, result.moves)
    return {
        "facts": _facts(scene),
        "notes": [plain(note) for note in dict.fromkeys(scene.notes + site.warnings())],
        "coverage": [round(float(share), 6) for share in coverage],
        "bound": result.upper_bound if isinstance(result, Plan) else None,
        "unit": pack.unit,
        "corner": pack.corner,
        "area": pack.rings(site.area, pack.corner),
        "obstacles": pack.polygons(*site.obstacles),
        "ignored": pack.polygons(scene.ignored),
        "unreachable": pack.polygons(scene.unreachable),
        "zones": [[plain(zone.name), zone.weight, pack.rings(zone.polygon, pack.corner)] for zone in site.zones],
        "targets": [[plain(target.name), target.weight, *target.position] for target in site.targets],
        "cameras": [[plain(name), scene.labels.get(name, ""), moves.get(name)] for name in pack.ids],
        "outlines": list(pack.outlines),
        "views": list(pack.views),
        "frames": frames,
    }


def _facts(scene: Scene) -> list[tuple[str, str]]:
    result = scene.result
    facts = [("cameras", f"{len(scene.last):,}"), ("ground", f"{scene.site.ground.area:,.0f} m²")]
    facts.append(("of the ground out of reach", f"{100 * scene.unreachable_share:.1f} %"))
    if isinstance(result, Plan):
        facts.append(("short of the best, at most", f"{100 * result.gap:.1f} %"))
    else:
        facts.append(("rounds", f"{len(result.coverage):,}"))
        facts.append(("moves a camera", f"{sum(result.moves.values()) / max(1, len(result.moves)):.1f}"))
        if result.accounts:
            facts.append(("messages", f"{result.accounts.messages:,}"))
    return [*facts, ("seed", str(result.seed))]
