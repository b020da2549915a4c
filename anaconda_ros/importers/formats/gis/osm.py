"""OpenStreetMap's XML, from the website, an editor or Overpass. It has no layers, so tags tell what is what."""

from collections import Counter
from dataclasses import replace
from typing import Any

import shapely

from anaconda_ros.importers.crs import DEGREES
from anaconda_ros.importers.formats.geojson import Feature, FeatureCollection
from anaconda_ros.importers.formats.gis.layers import Purpose
from anaconda_ros.importers.formats.gis.rings import Ring, multipolygon
from anaconda_ros.importers.formats.source import Source, listed, quoted
from anaconda_ros.xml_tree import XmlElement

MAX_CORNERS = 2_000_000  # of all that is taken; relations can use one long way over and over

_WALLS = ("wall", "city_wall", "retaining_wall")
_GROUNDS = {"landuse", "amenity", "leisure", "boundary", "place", "tourism", "aeroway", "man_made", "barrier", "area"}
_KINDS = ("building", "building:part", "barrier", "highway", "amenity", "landuse", "natural", "man_made")  # for a note


class _Incomplete(Exception):
    """A way or a relation uses something that is not in the file, as at the edge of an extract."""


def read_osm(source: Source, root: XmlElement, purpose: Purpose) -> FeatureCollection:
    elements = [element for element in root.outermost("node", "way", "relation") if not _is_deleted(element)]
    for remark in root.children("remark"):  # how Overpass says that it gave up halfway
        source.note(f"the server remarked: {remark.text!r:.200}")
    geometries = _Geometries(source, elements)
    if purpose == "cameras":
        features = _cameras(geometries, elements)
    elif purpose == "obstacles":
        features = _obstacles(geometries, elements)
    else:
        features = [_area(source, geometries, elements)]
    if geometries.incomplete:
        source.note(f"left out, since parts of them are not in the file: {listed(geometries.incomplete)}")

    accounted_for = {feature.where for feature in features} | set(geometries.incomplete)
    others = Counter(_kind(each) for each in elements if _tags(each) and _name(each) not in accounted_for)
    if others:
        what = {"cameras": "surveillance nodes", "obstacles": "buildings or walls", "area": "the area"}[purpose]
        counts = listed([f"{count:,} {kind}" for kind, count in others.most_common()])
        source.note(f"left out {others.total():,} that are not {what}: {counts}")
    if purpose == "cameras" and not features:
        raise source.error("", "holds no cameras: no node has the tag man_made=surveillance")
    return FeatureCollection(features, DEGREES)


class _Geometries:
    """Follows the references from relations to ways, and from ways to nodes."""

    def __init__(self, source: Source, elements: list[XmlElement]) -> None:
        self._source = source
        self._by_name = {_name(element): element for element in elements}
        self._corners = 0
        self.incomplete: list[str] = []

    def features(self, element: XmlElement, filled: bool = False) -> list[Feature]:
        """One feature, or none if it is incomplete. A closed way is a polygon if `filled`."""
        name = _name(element)
        try:
            geometry = self._geometry(element, filled)
        except _Incomplete:
            self.incomplete.append(name)
            return []
        except ValueError as error:
            raise self._source.error(element.line, f"{name}: {error!s:.100}") from None
        return [Feature(where=name, id=name, properties=_tags(element), geometry=geometry)]

    def _geometry(self, element: XmlElement, filled: bool) -> dict[str, Any]:
        if element.tag == "node":  # as text, so that a bad one is a row that can be skipped
            return {"type": "Point", "coordinates": [element.get("lon"), element.get("lat")]}
        if element.tag == "relation":
            outlines = self._rings(element, ("outer", ""))
            if not outlines:
                raise _Incomplete
            if filled:
                return multipolygon(outlines, self._rings(element, ("inner",)))
            return {"type": "MultiLineString", "coordinates": outlines + self._rings(element, ("inner",))}
        line = self._line(element)
        if filled and line[0] == line[-1]:
            return {"type": "Polygon", "coordinates": [line]}
        return {"type": "LineString", "coordinates": line}

    def _rings(self, relation: XmlElement, roles: tuple[str, ...]) -> list[Ring]:
        """The member ways of these roles, joined end to end."""
        members = [each for each in relation.children("member") if each.get("type") == "way"]
        lines = [self._line(each) for each in members if each.get("role", "") in roles]
        rings = [line for line in lines if line[0] == line[-1]]
        pieces = shapely.MultiLineString([line for line in lines if line[0] != line[-1]])
        joined = shapely.get_parts(shapely.line_merge(pieces))
        if not shapely.is_closed(joined).all():
            raise _Incomplete
        return rings + [shapely.get_coordinates(ring).tolist() for ring in joined]

    def _line(self, way: XmlElement) -> Ring:
        """Overpass can write the coordinates in place, where others write only references."""
        if way.tag == "member" and not len(way):
            way = self._referred_to("way", way)
        nodes = [node if "lat" in node.attrib else self._referred_to("node", node) for node in way.children("nd")]
        self._corners += len(nodes)
        if self._corners > MAX_CORNERS:
            raise ValueError(f"more than the limit of {MAX_CORNERS:,} corners")
        if len(nodes) < 2:
            raise _Incomplete
        return [_position(node) for node in nodes]

    def _referred_to(self, tag: str, reference: XmlElement) -> XmlElement:
        element = self._by_name.get(f"{tag}/{reference.get('ref')}")
        if element is None:
            raise _Incomplete
        return element


def _cameras(geometries: _Geometries, elements: list[XmlElement]) -> list[Feature]:
    cameras = [feature for node in filter(_is_camera, elements) for feature in geometries.features(node)]
    names = {camera.properties.get("name") for camera in cameras} - {None}
    if len(names) < len(cameras):
        return cameras
    # Each has a name of its own, and that makes a better id than a number.
    return [replace(camera, id=None) for camera in cameras]


def _obstacles(geometries: _Geometries, elements: list[XmlElement]) -> list[Feature]:
    obstacles = []
    for element in filter(_has_outline, elements):
        tags = _tags(element)
        if _is_building(tags):
            obstacles += geometries.features(element, filled=True)
        elif tags.get("barrier") in _WALLS:
            is_filled = tags.get("area") == "yes"
            obstacles += geometries.features(element, filled=is_filled)
    return obstacles


def _area(source: Source, geometries: _Geometries, elements: list[XmlElement]) -> Feature:
    """The only piece of ground, or else the only one with all the cameras on it."""
    outlines = [feature for each in filter(_has_outline, elements) for feature in geometries.features(each, True)]
    closed = [feature for feature in outlines if feature.geometry["type"] != "LineString"]
    grounds = [each for each in closed if _GROUNDS & set(each.properties) and not _is_building(each.properties)]
    candidates = grounds or [each for each in closed if not _is_building(each.properties)] or closed
    if not candidates:
        raise source.error("", "holds no closed way or multipolygon to take as the area")
    if len(candidates) > 1:
        try:
            cameras = shapely.MultiPoint([_position(node) for node in filter(_is_camera, elements)])
            around = [each for each in candidates if shapely.geometry.shape(each.geometry).covers(cameras)]
        except (ValueError, shapely.errors.GEOSException):  # a broken outline or camera settles nothing
            around = []
        if len(around) != 1:
            names = listed([_described(each) for each in around or candidates])
            raise source.error("", f"each of {names} could be the area; save the right one as a file of its own")
        candidates = around
    source.note(f"took the area from {_described(candidates[0])}")
    return candidates[0]


def _position(node: XmlElement) -> list[float]:
    try:
        longitude, latitude = float(node.attrib["lon"]), float(node.attrib["lat"])
        if abs(longitude) <= 180 and abs(latitude) <= 90:
            return [longitude, latitude]
    except (KeyError, ValueError):
        pass
    raise ValueError(f"its node at line {node.line} has no lon and lat in degrees")


def _name(element: XmlElement) -> str:
    return f"{element.tag}/{element.get('id', ''):.30}"


def _described(feature: Feature) -> str:
    name = feature.properties.get("name")
    return f"{feature.name} ({quoted(name)})" if name else feature.name


def _tags(element: XmlElement) -> dict[str, str]:
    return {tag.get("k", ""): tag.get("v", "") for tag in element.children("tag")}


def _kind(element: XmlElement) -> str:
    tags = _tags(element)
    return next((f"{key}={tags[key]:.30}" for key in _KINDS if key in tags), "other")


def _is_deleted(element: XmlElement) -> bool:
    return element.get("action") == "delete" or element.get("visible") == "false"


def _is_camera(element: XmlElement) -> bool:
    return element.tag == "node" and "surveillance" in _tags(element).get("man_made", "").replace(" ", "").split(";")


def _is_building(tags: dict[str, str]) -> bool:
    return tags.get("building", "no") != "no"


def _has_outline(element: XmlElement) -> bool:
    is_multipolygon = element.tag == "relation" and _tags(element).get("type") in ("multipolygon", "boundary")
    return element.tag == "way" or is_multipolygon
