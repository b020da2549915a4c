"""OpenStreetMap's XML, from the website, an editor or Overpass. It has no layers, so tags say what each thing is."""

from collections import Counter
from dataclasses import replace

import shapely

from anaconda_ros.errors import listed
from anaconda_ros.importers.crs import DEGREES
from anaconda_ros.importers.formats.features import Feature, Geometry, Layer, Purpose, Ring, multipolygon
from anaconda_ros.importers.input_file import InputFile, quoted
from anaconda_ros.xml_tree import XmlElement

MAX_CORNERS = 2_000_000  # of all that is read; relations can use one long way over and over

_WALLS = ("wall", "city_wall", "retaining_wall")
_GROUNDS = {"landuse", "amenity", "leisure", "boundary", "place", "tourism", "aeroway", "man_made", "barrier", "area"}
_KINDS = ("building", "building:part", "barrier", "highway", "amenity", "landuse", "natural", "man_made")  # for a note


class _IncompleteError(Exception):
    """A way or a relation that uses something that is not in the file, as at the edge of an extract."""


def read_osm(source: InputFile, root: XmlElement, purpose: Purpose) -> Layer:
    """Return the features that serve the purpose, and note what was left out."""
    for remark in root.children("remark"):  # how Overpass says that it gave up halfway
        source.note(f"the server remarked: {remark.text!r:.200}")
    extract = _Extract(source, root)
    if purpose == "cameras":
        features, what = _cameras(extract), "surveillance nodes"
    elif purpose == "obstacles":
        features, what = _obstacles(extract), "buildings or walls"
    else:
        features, what = [_area(source, extract)], "the area"
    source.note_list("left out, since parts of them are not in the file", extract.incomplete)

    mentioned = {feature.where for feature in features} | set(extract.incomplete)
    others: Counter[str] = Counter()
    for element in extract.elements:
        tags = _tags(element)
        if tags and _name(element) not in mentioned:
            others[next((f"{key}={tags[key]:.30}" for key in _KINDS if key in tags), "other")] += 1
    counts = [f"{count:,} {kind}" for kind, count in others.most_common()]
    source.note_list(f"left out {others.total():,} that are not {what}", counts)
    if purpose == "cameras" and not features:
        raise source.error("", "holds no cameras: no node has the tag man_made=surveillance")
    return Layer(features, DEGREES)


class _Extract:
    """The nodes, ways and relations of a file. It follows their references to build geometries."""

    def __init__(self, source: InputFile, root: XmlElement) -> None:
        self.elements = [
            element
            for element in root.outermost("node", "way", "relation")
            if element.get("action") != "delete" and element.get("visible") != "false"
        ]
        self.incomplete: list[str] = []
        self._source = source
        self._by_name = {_name(element): element for element in self.elements}
        self._corners = 0

    def features(self, element: XmlElement, filled: bool = False) -> list[Feature]:
        """Return the element's feature, or none if it is incomplete. If `filled`, a closed way is a polygon."""
        name = _name(element)
        try:
            geometry = self._geometry(element, filled)
        except _IncompleteError:
            self.incomplete.append(name)
            return []
        except ValueError as error:
            raise self._source.error(element.line, f"{name}: {error!s:.100}") from None
        return [Feature(where=name, id=name, properties=_tags(element), geometry=geometry)]

    def _geometry(self, element: XmlElement, filled: bool) -> Geometry:
        if element.tag == "node":  # as text, so that a bad one is a row that can be skipped
            return {"type": "Point", "coordinates": [element.get("lon"), element.get("lat")]}
        if element.tag == "relation":
            outlines = self._rings(element, ("outer", ""))
            if not outlines:
                raise _IncompleteError
            holes = self._rings(element, ("inner",))
            if filled:
                return multipolygon(outlines, holes)
            return {"type": "MultiLineString", "coordinates": outlines + holes}
        line = self._line(element)
        if filled and line[0] == line[-1]:
            return {"type": "Polygon", "coordinates": [line]}
        return {"type": "LineString", "coordinates": line}

    def _rings(self, relation: XmlElement, roles: tuple[str, ...]) -> list[Ring]:
        """Join the member ways of these roles end to end."""
        ways = relation.children("member[@type='way']")
        lines = [self._line(way) for way in ways if way.get("role", "") in roles]
        rings = [line for line in lines if line[0] == line[-1]]
        pieces = shapely.MultiLineString([line for line in lines if line[0] != line[-1]])
        joined = shapely.get_parts(shapely.line_merge(pieces))
        if not shapely.is_closed(joined).all():
            raise _IncompleteError
        return rings + [shapely.get_coordinates(ring).tolist() for ring in joined]

    def _line(self, way: XmlElement) -> Ring:
        # Overpass can write the coordinates in place, where others write only references.
        if way.tag == "member" and not len(way):
            way = self._look_up("way", way)
        nodes = [node if "lat" in node.attrib else self._look_up("node", node) for node in way.children("nd")]
        self._corners += len(nodes)
        if self._corners > MAX_CORNERS:
            raise ValueError(f"more than the limit of {MAX_CORNERS:,} corners")
        if len(nodes) < 2:
            raise _IncompleteError
        return [_position(node) for node in nodes]

    def _look_up(self, tag: str, reference: XmlElement) -> XmlElement:
        element = self._by_name.get(f"{tag}/{reference.get('ref')}")
        if element is None:
            raise _IncompleteError
        return element


def _cameras(extract: _Extract) -> list[Feature]:
    cameras = [feature for node in filter(_is_camera, extract.elements) for feature in extract.features(node)]
    names = {camera.properties.get("name") for camera in cameras} - {None}
    if len(names) < len(cameras):
        return cameras
    # Each has a name of its own, and that makes a better id than a number.
    return [replace(camera, id=None) for camera in cameras]


def _obstacles(extract: _Extract) -> list[Feature]:
    obstacles = []
    for element in filter(_has_outline, extract.elements):
        tags = _tags(element)
        if _is_building(tags):
            obstacles += extract.features(element, filled=True)
        elif tags.get("barrier") in _WALLS:
            obstacles += extract.features(element, filled=tags.get("area") == "yes")
    return obstacles


def _area(source: InputFile, extract: _Extract) -> Feature:
    """Return the only closed outline of ground, or else the only one around all the cameras."""
    outlines = [feature for each in filter(_has_outline, extract.elements) for feature in extract.features(each, True)]
    closed = [feature for feature in outlines if feature.geometry["type"] != "LineString"]
    no_buildings = [feature for feature in closed if not _is_building(feature.properties)]
    grounds = [feature for feature in no_buildings if _GROUNDS & set(feature.properties)]
    candidates = grounds or no_buildings or closed
    if not candidates:
        raise source.error("", "holds no closed way or multipolygon to take as the area")
    if len(candidates) > 1:
        try:
            cameras = shapely.MultiPoint([_position(node) for node in filter(_is_camera, extract.elements)])
            around = [each for each in candidates if shapely.geometry.shape(each.geometry).covers(cameras)]
        except (ValueError, shapely.errors.GEOSException):  # a broken outline or camera decides nothing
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


def _is_camera(element: XmlElement) -> bool:
    return element.tag == "node" and "surveillance" in _tags(element).get("man_made", "").replace(" ", "").split(";")


def _is_building(tags: dict[str, str]) -> bool:
    return tags.get("building", "no") != "no"


def _has_outline(element: XmlElement) -> bool:
    is_multipolygon = element.tag == "relation" and _tags(element).get("type") in ("multipolygon", "boundary")
    return element.tag == "way" or is_multipolygon
