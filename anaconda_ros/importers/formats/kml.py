"""KML, with a layer for each folder."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from anaconda_ros.errors import listed
from anaconda_ros.importers.crs import DEGREES
from anaconda_ros.importers.formats.features import Feature, Geometry, Layer, Ring, member
from anaconda_ros.importers.input_file import InputFile, quoted
from anaconda_ros.xml_tree import XmlElement

KML_ROOTS = ("kml", "Document", "Folder", "Placemark")
MAX_COMMAS = 2_000_000  # a million corners with their altitudes, which is what a file of the largest size holds

_GEOMETRIES = ("Point", "LineString", "LinearRing", "Polygon")
_LINKS = ("NetworkLink", "GroundOverlay", "PhotoOverlay", "Model")
_MAX_NAME = 100  # characters of a folder's name, which every placemark in it repeats


def read_kml(source: InputFile, root: XmlElement) -> list[Layer]:
    """Return a layer for each folder that has placemarks."""
    if sum(each.text.count(",") for each in root.outermost("coordinates")) > MAX_COMMAS:
        raise source.error("", f"its coordinates have more than the limit of {MAX_COMMAS:,} commas")
    features_in: dict[str, list[Feature]] = defaultdict(list)
    caveat_of: dict[str, str] = {}
    top = XmlElement("")
    top.append(root)  # the root may itself be a folder or a placemark
    for path, placemark in _placemarks(top, ()):
        folder = "/".join(path) or "(no folder)"
        properties = _properties(placemark)
        if path:
            properties.setdefault("folder", path[-1])
        height = _height_above_ground(source, placemark)
        if height > 0 and member(properties, "height") is None:
            properties["height"] = height
            caveat_of[folder] = "altitudes that are relative to the ground were taken as heights"
        name = placemark.findtext("name")
        where = f"{quoted(name)} at line {placemark.line}" if name else f"line {placemark.line}"
        features_in[folder].append(Feature(where=where, properties=properties, geometry=_geometry(source, placemark)))

    links = [f"{link.tag} {quoted(link.findtext('.//href', ''))}" for link in root.outermost(*_LINKS)]
    if links and not features_in:
        raise source.error("", f"holds only links, which are not followed: {listed(links)}; save what they show as KML")
    source.note_list("links that were not followed", links)
    return [Layer(features, DEGREES, folder, caveat_of.get(folder, "")) for folder, features in features_in.items()]


def _placemarks(container: XmlElement, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], XmlElement]]:
    """Yield each placemark, with the names of the folders around it."""
    inner = list(container.outermost("Document", "Folder", "Placemark"))
    for element in inner:
        if element.tag == "Placemark":
            yield path, element
        elif element.tag == "Document" and len(inner) == 1:  # its name is only the file's
            yield from _placemarks(element, path)
        else:
            name = element.findtext("name", "")[:_MAX_NAME] or f"{element.tag} at line {element.line}"
            yield from _placemarks(element, (*path, name))


def _properties(placemark: XmlElement) -> dict[str, Any]:
    properties = {tag: text for tag in ("name", "description") if (text := placemark.findtext(tag))}
    for data in placemark.children("ExtendedData"):
        for item in data.outermost("Data", "SimpleData"):
            name = item.get("name") or item.findtext("displayName")
            value = item.findtext("value") or item.text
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


def _height_above_ground(source: InputFile, placemark: XmlElement) -> float:
    """Return the height of the placemark's top, or 0. Altitudes in other modes are above the sea, or unused."""
    altitudes = []
    for element in placemark.outermost(*_GEOMETRIES):
        if element.findtext("altitudeMode") == "relativeToGround":
            altitudes += [point[2] for point in _points(source, element) if len(point) == 3]
    return max(altitudes, default=0.0)


def _geometry(source: InputFile, placemark: XmlElement) -> Geometry | None:
    geometries: list[Geometry] = []
    for element in placemark.outermost(*_GEOMETRIES):
        if element.tag == "Polygon":
            boundaries = element.children("outerBoundaryIs/LinearRing") + element.children("innerBoundaryIs/LinearRing")
            geometries.append({"type": "Polygon", "coordinates": [_points(source, ring) for ring in boundaries]})
        else:
            kind = "MultiPoint" if element.tag == "Point" else "LineString"
            geometries.append({"type": kind, "coordinates": _points(source, element)})
    if len(geometries) > 1:
        return {"type": "GeometryCollection", "geometries": geometries}
    return geometries[0] if geometries else None


def _points(source: InputFile, element: XmlElement) -> Ring:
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
