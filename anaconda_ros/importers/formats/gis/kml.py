"""KML, with a layer for each folder."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from anaconda_ros.importers.crs import DEGREES
from anaconda_ros.importers.formats.geojson import Feature, member
from anaconda_ros.importers.formats.gis.layers import Layer
from anaconda_ros.importers.formats.source import Source, listed, quoted
from anaconda_ros.xml_tree import XmlElement

ROOTS = ("kml", "Document", "Folder", "Placemark")

MAX_COMMAS = 2_000_000  # a million corners with their altitudes, which is what a file of the largest size holds

_NO_FOLDER = "(no folder)"
_GEOMETRIES = ("Point", "LineString", "LinearRing", "Polygon")
_LINKS = ("NetworkLink", "GroundOverlay", "PhotoOverlay", "Model")
_MAX_NAME = 100  # characters of a folder's name, which every placemark in it repeats


def read_kml(source: Source, root: XmlElement) -> list[Layer]:
    if sum(each.text.count(",") for each in root.outermost("coordinates")) > MAX_COMMAS:
        raise source.error("", f"its coordinates have more than the limit of {MAX_COMMAS:,} commas")
    links = [f"{link.tag} {quoted(_address(link))}" for link in root.outermost(*_LINKS)]
    document = XmlElement("")
    document.append(root)
    folders: dict[str, list[Feature]] = defaultdict(list)
    raised: set[str] = set()
    for path, placemark in _placemarks(document, ()):
        folder = "/".join(path) or _NO_FOLDER
        properties = _properties(placemark)
        if path:
            properties.setdefault("folder", path[-1])
        height = _height_above_ground(source, placemark)
        if height > 0 and member(properties, "height") is None:
            properties["height"] = height
            raised.add(folder)
        name = placemark.findtext("name", "")
        where = f"{quoted(name)} at line {placemark.line}" if name else f"line {placemark.line}"
        geometry = _geometry(source, placemark)
        folders[folder].append(Feature(where=where, id=None, properties=properties, geometry=geometry))

    if links and not folders:
        raise source.error("", f"holds only links, which are not followed: {listed(links)}; save what they show as KML")
    if links:
        source.note(f"links that were not followed: {listed(links)}")
    doubt = "altitudes that are relative to the ground were taken as heights"
    return [Layer(name, features, DEGREES, doubt if name in raised else "") for name, features in folders.items()]


def _address(link: XmlElement) -> str:
    return next((href.text for href in link.outermost("href")), "")


def _placemarks(container: XmlElement, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], XmlElement]]:
    """Each placemark, with the names of the folders around it."""
    inner = list(container.outermost("Document", "Folder", "Placemark"))
    for element in inner:
        if element.tag == "Placemark":
            yield path, element
        elif element.tag == "Document" and len(inner) == 1:  # its name is the file's, and tells nothing apart
            yield from _placemarks(element, path)
        else:
            name = element.findtext("name", "")[:_MAX_NAME] or f"{element.tag} at line {element.line}"
            yield from _placemarks(element, (*path, name))


def _properties(placemark: XmlElement) -> dict[str, Any]:
    properties = {tag: placemark.findtext(tag, "") for tag in ("name", "description") if placemark.findtext(tag, "")}
    for data in placemark.children("ExtendedData"):
        for item in data.outermost("Data", "SimpleData"):
            name = item.get("name") or item.findtext("displayName", "")
            value = item.findtext("value", "") or item.text
            if not name or not value:
                continue
            known = member(properties, name.lower()) if name.lower() in ("name", "description") else None
            if known is None:
                properties[name] = value
            elif known != value:
                properties[f"{name} of ExtendedData"] = value
        for item in data.children("*"):  # fields in a namespace of the writer's own
            if item.text and item.tag not in ("Data", "SimpleData"):
                properties.setdefault(item.tag, item.text)
    return properties


def _height_above_ground(source: Source, placemark: XmlElement) -> float:
    """The top of the placemark, or 0. Any other altitude is above the sea, or is not meant."""
    above_ground = [
        each for each in placemark.outermost(*_GEOMETRIES) if each.findtext("altitudeMode", "") == "relativeToGround"
    ]
    points = [point for each in above_ground for point in _points(source, each)]
    return max((point[2] for point in points if len(point) == 3), default=0.0)


def _geometry(source: Source, placemark: XmlElement) -> dict[str, Any] | None:
    geometries = [_one_geometry(source, element) for element in placemark.outermost(*_GEOMETRIES)]
    if len(geometries) > 1:
        return {"type": "GeometryCollection", "geometries": geometries}
    return geometries[0] if geometries else None


def _one_geometry(source: Source, element: XmlElement) -> dict[str, Any]:
    if element.tag == "Point":
        return {"type": "MultiPoint", "coordinates": _points(source, element)}
    if element.tag == "Polygon":
        boundaries = element.children("outerBoundaryIs") + element.children("innerBoundaryIs")
        rings = [_points(source, ring) for boundary in boundaries for ring in boundary.children("LinearRing")]
        return {"type": "Polygon", "coordinates": rings}
    return {"type": "LineString", "coordinates": _points(source, element)}


def _points(source: Source, element: XmlElement) -> list[list[float]]:
    points = []
    for coordinates in element.outermost("coordinates"):
        text = re.sub(" ?, ?", ",", " ".join(coordinates.text.split()))  # Google Earth allows spaces around a comma
        for triple in text.split():
            try:
                point = [float(number) for number in triple.rstrip(",").split(",", 3)]
            except ValueError:
                point = []
            if len(point) not in (2, 3):
                raise source.error(coordinates.line, f"{quoted(triple)} is not longitude,latitude[,altitude]")
            points.append(point)
    return points
