"""The readers of the file formats, and the choice of a reader for a file.

A reader knows its format's syntax, and nothing of what the values mean. A camera list becomes `Records`, which are a
header and rows of text. A map becomes a `Layer` of features. To add a format, write a reader that returns layers, and
add it to `detect_format` and `_read_gis_file`.
"""

import re
from enum import Enum, auto
from pathlib import Path, PurePosixPath

from anaconda_ros.errors import listed
from anaconda_ros.files import marked_encoding
from anaconda_ros.importers.formats.archive import Members, unpack
from anaconda_ros.importers.formats.features import Layer, Purpose
from anaconda_ros.importers.formats.geopackage import read_geopackage
from anaconda_ros.importers.formats.json_layers import json_layer
from anaconda_ros.importers.formats.json_records import START_OF_JSON, feature_records, json_records, parse_json
from anaconda_ros.importers.formats.kml import KML_ROOTS, read_kml
from anaconda_ros.importers.formats.layers import merge_layers_for
from anaconda_ros.importers.formats.osm import read_osm
from anaconda_ros.importers.formats.shapefile import SIDECARS, read_shapefile, read_zipped_shapefiles
from anaconda_ros.importers.formats.table import HeaderTest, Records, read_table
from anaconda_ros.importers.formats.wkt import MENTION_OF_SHAPE, names_geometry, point_rows, wkt_layer
from anaconda_ros.importers.formats.workbook import workbook_layer, workbook_records
from anaconda_ros.importers.input_file import InputFile, is_undecoded, quoted


class FileFormat(Enum):
    TABLE = auto()
    JSON = auto()
    WORKBOOK = auto()
    ZIP = auto()  # of shapefiles, or a KMZ
    SHAPEFILE = auto()
    GEOPACKAGE = auto()
    XML = auto()  # KML or OpenStreetMap


# A bracket alone proves nothing, since a table's header may be `<id>,<x>,<y>`.
_START_OF_XML = re.compile(
    r"\s*(<!--.*?-->\s*)?<(\?xml|!doctype|(\w+:)?(kml|osm|document|folder|placemark|gpx|html|svg|\w*vrt\w*)[\s>])",
    re.IGNORECASE | re.DOTALL,
)
_FROM_CAD = "export the cameras as CSV with x and y, and outlines as GeoJSON, a shapefile or a GeoPackage"
_UNSUPPORTED = {
    rb"(\xef\xbb\xbf)?\s*(999\r?\n[^\n]*\n *)*0 *\r?\nSECTION\s|AutoCAD Binary DXF": f"is a DXF drawing; {_FROM_CAD}",
    rb"AC10\d\d\x00": f"is a DWG drawing; {_FROM_CAD}",
    rb"\xd0\xcf\x11\xe0": "is an old .xls workbook, or one with a password; save it as .xlsx with none, or as CSV",
    rb"%PDF-": "is a PDF; export the list that it shows as CSV or .xlsx, or the map as GeoJSON",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a": "is an archive, and not a zip; unpack it",
    rb"\x00\x00\x00.\n\tOSMHeader": "is OpenStreetMap's PBF; convert it to XML, as with `osmium cat -o map.osm`",
}
_BINARY_SUFFIXES = {".shp": "shapefile", ".gpkg": "GeoPackage", ".xlsx": "workbook", ".kmz": "KMZ", ".zip": "zip"}


def read_records(source: InputFile, is_header: HeaderTest, wanted: str | None) -> Records:
    """Read a camera list. `is_header` recognises a table's header, and `wanted` is the value of --records."""
    file_format, members = detect_format(source)
    if file_format is FileFormat.TABLE:
        records = read_table(source, is_header)
        if not is_header(records.header) and any(map(is_undecoded, records.header)):
            columns = listed([quoted(name) for name in records.header if name])
            raise source.error(
                records.where,
                f"no header with the columns of a position, and the file is not UTF-8; as Windows-1252 it has {columns}"
                "; name the encoding, as in --encoding cp949 (Korean), cp932 (Japanese), gbk (Chinese), "
                "cp1251 (Cyrillic) or cp1250, or the columns, as with --lat-column or --x-column",
            )
    elif file_format is FileFormat.JSON:
        records = json_records(source, is_header, wanted)
    elif file_format is FileFormat.WORKBOOK:
        records = workbook_records(source, members, is_header, wanted)
    else:
        return feature_records(source, _read_gis_file(source, file_format, members, "cameras", wanted))
    return point_rows(source, records, is_header)


def read_layer(source: InputFile, purpose: Purpose) -> Layer:
    """Read the features of the obstacles or of the area."""
    file_format, members = detect_format(source)
    if file_format is FileFormat.TABLE:
        if MENTION_OF_SHAPE.search(source.text):
            table = wkt_layer(source, read_table(source, names_geometry))
            if table.features:
                return merge_layers_for(source, [table], purpose)
    elif file_format is FileFormat.JSON:
        if layer := json_layer(source, parse_json(source), purpose):
            return layer
    elif file_format is FileFormat.WORKBOOK:
        return workbook_layer(source, members, purpose)
    else:
        return _read_gis_file(source, file_format, members, purpose, None)
    formats = "GeoJSON, KML, OSM XML, a shapefile, a GeoPackage or a table of WKT"
    also = ", or a ROS map.yaml" if purpose == "obstacles" else ""
    raise source.error("", f"holds no shapes; --{purpose} takes {formats}{also}")


def detect_format(source: InputFile) -> tuple[FileFormat, Members]:
    """Return the format that the file's first bytes show, and its members if it is an archive."""
    head = source.data[:4096]
    path = Path(source.path)
    suffix = path.suffix.lower()
    for signature, cause in _UNSUPPORTED.items():
        if re.match(signature, head, re.DOTALL):
            raise source.error("", cause)
    if suffix in SIDECARS and (b"\x00" in head or path.with_suffix(".shp").exists()):
        raise source.error("", "is one part of a shapefile; give the .shp")

    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):  # the second is an empty archive
        members = unpack(source)
        is_workbook = "[Content_Types].xml" in members and any(name.startswith("xl/") for name in members)
        return FileFormat.WORKBOOK if is_workbook else FileFormat.ZIP, members
    if head.startswith(b"\x00\x00\x27\x0a"):
        return FileFormat.SHAPEFILE, {}
    if head.startswith(b"SQLite format 3\x00"):
        return FileFormat.GEOPACKAGE, {}

    text = head.decode(marked_encoding(head) or "utf-8", "replace")
    if _START_OF_XML.match(text):
        return FileFormat.XML, {}
    if suffix in _BINARY_SUFFIXES and "\x00" in text:
        raise source.error("", f"is damaged, or not a {_BINARY_SUFFIXES[suffix]} file: it does not start as one")
    is_json = START_OF_JSON.match(source.text) or str(source.path).endswith("json")
    return FileFormat.JSON if is_json else FileFormat.TABLE, {}


def _read_gis_file(
    source: InputFile, file_format: FileFormat, members: Members, purpose: Purpose, wanted: str | None
) -> Layer:
    if file_format is FileFormat.SHAPEFILE:
        layers = [read_shapefile(source)]
    elif file_format is FileFormat.GEOPACKAGE:
        layers = read_geopackage(source)
    elif file_format is FileFormat.XML:
        return _read_xml_file(source, purpose, wanted)
    else:
        layers = read_zipped_shapefiles(source, members)
        if not layers:
            return _read_xml_file(_main_kml(source, members), purpose, wanted)
    return merge_layers_for(source, layers, purpose, wanted)


def _read_xml_file(source: InputFile, purpose: Purpose, wanted: str | None) -> Layer:
    root = source.xml()
    if root.tag in KML_ROOTS:
        return merge_layers_for(source, read_kml(source, root), purpose, wanted)
    if root.tag != "osm":
        cause = f"is XML of the kind {quoted(root.tag)}, and not KML or OpenStreetMap's"
        raise source.error("", f"{cause}; export it as one of those, or as GeoJSON or CSV")
    if wanted:
        source.note("--records is not used, since OpenStreetMap has no layers")
    return read_osm(source, root, purpose)


def _main_kml(source: InputFile, members: Members) -> InputFile:
    """Return the main document of a KMZ: doc.kml, or else the first of those nearest to the top."""
    names = [name for name in members if name.lower().endswith(".kml")]
    if "content.xml" in members and not names:
        raise source.error("", "is an OpenDocument file; save it as .xlsx or CSV")
    if not names:
        held = listed([quoted(name) for name in members], 5) or "nothing"
        raise source.error("", f"is an archive with no shapefile, KML or workbook; unpack it. It holds {held}")
    main, *others = sorted(names, key=lambda name: (name.lower() != "doc.kml", len(PurePosixPath(name).parts)))
    if others:
        source.note(f"read {quoted(main)}, and not {listed([quoted(name) for name in others])}")
    return source.member(main, members[main], source.encoding)
