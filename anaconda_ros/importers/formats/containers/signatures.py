"""Telling a file's format by how it starts."""

import re
from enum import Enum, auto
from pathlib import Path

from anaconda_ros.files import marked_encoding
from anaconda_ros.importers.formats.source import Source


class Kind(Enum):
    ZIP = auto()
    SHAPEFILE = auto()
    GEOPACKAGE = auto()
    XML = auto()
    TEXT = auto()  # JSON or a table


_HEAD = 4096  # bytes that are looked at
_SIGNATURES = {
    Kind.ZIP: (b"PK\x03\x04", b"PK\x05\x06"),  # the second is an empty archive
    Kind.SHAPEFILE: (b"\x00\x00\x27\x0a",),
    Kind.GEOPACKAGE: (b"SQLite format 3\x00",),
}
# A bracket alone proves nothing, since a table's header may be `<id>,<x>,<y>`.
_START_OF_XML = re.compile(
    r"\s*(<!--.*?-->\s*)?<(\?xml|!doctype|(\w+:)?(kml|osm|document|folder|placemark|gpx|html|svg|\w*vrt\w*)[\s>])",
    re.IGNORECASE | re.DOTALL,
)
_FROM_CAD = "export the cameras as CSV with x and y, and outlines as GeoJSON, a shapefile or a GeoPackage"
_NOT_READ = {
    rb"(\xef\xbb\xbf)?\s*(999\r?\n[^\n]*\n *)*0 *\r?\nSECTION\s|AutoCAD Binary DXF": f"is a DXF drawing; {_FROM_CAD}",
    rb"AC10\d\d\x00": f"is a DWG drawing; {_FROM_CAD}",
    rb"\xd0\xcf\x11\xe0": "is an old .xls workbook, or one with a password; save it as .xlsx with none, or as CSV",
    rb"%PDF-": "is a PDF; export the list that it shows as CSV or .xlsx, or the map as GeoJSON",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a": "is an archive, and not a zip; unpack it",
    rb"\x00\x00\x00.\n\tOSMHeader": "is OpenStreetMap's PBF; convert it to XML, as with `osmium cat -o map.osm`",
}
SIDECARS = (".shx", ".dbf", ".prj", ".cpg")  # of a shapefile
_BINARY_SUFFIXES = {".shp": "shapefile", ".gpkg": "GeoPackage", ".xlsx": "workbook", ".kmz": "KMZ", ".zip": "zip"}


def kind_of(source: Source) -> Kind:
    """Refuses a format that is known and not read, saying what to export."""
    head = source.data[:_HEAD]
    suffix = Path(source.path).suffix.lower()
    for signature, cause in _NOT_READ.items():
        if re.match(signature, head, re.DOTALL):
            raise source.error("", cause)
    if suffix in SIDECARS and (b"\x00" in head or Path(source.path).with_suffix(".shp").exists()):
        raise source.error("", "is one part of a shapefile; give the .shp")
    for kind, signatures in _SIGNATURES.items():
        if head.startswith(signatures):
            return kind

    text = head.decode(marked_encoding(head) or "utf-8", "replace")
    if _START_OF_XML.match(text):
        return Kind.XML
    if suffix in _BINARY_SUFFIXES and "\x00" in text:
        raise source.error("", f"is damaged, or no {_BINARY_SUFFIXES[suffix]} file: it does not start as one")
    return Kind.TEXT
