"""A reader for each format, and the choice of the reader for a file.

A reader knows its format's syntax, and nothing of what the values mean. It hands back `Records` for a camera list,
a `FeatureCollection` for obstacles and areas, or an `OccupancyMap`.
"""

from pathlib import PurePosixPath

from anaconda_ros.importers.formats.containers.archive import Members, unpack
from anaconda_ros.importers.formats.containers.signatures import Kind, kind_of
from anaconda_ros.importers.formats.containers.xml_tree import read_xml
from anaconda_ros.importers.formats.geojson import FeatureCollection, feature_collection, is_point
from anaconda_ros.importers.formats.gis import kml
from anaconda_ros.importers.formats.gis.arcgis import read_arcgis
from anaconda_ros.importers.formats.gis.geopackage import read_geopackage
from anaconda_ros.importers.formats.gis.layers import Layer, Purpose, area_or_the_rest, pick
from anaconda_ros.importers.formats.gis.osm import read_osm
from anaconda_ros.importers.formats.gis.shapefile import read_shapefile, read_zipped_shapefiles
from anaconda_ros.importers.formats.json_records import feature_records, read_json_records
from anaconda_ros.importers.formats.json_text import is_json, read_json
from anaconda_ros.importers.formats.records import Records
from anaconda_ros.importers.formats.source import Source, listed, quoted
from anaconda_ros.importers.formats.table import HeaderTest, read_table, refuse_undecoded_header
from anaconda_ros.importers.formats.wkt import camera_rows, mentions_shapes, names_geometry, wkt_layer
from anaconda_ros.importers.formats.workbook import is_workbook, workbook_features, workbook_records


def read_records(source: Source, is_header: HeaderTest, list_key: str | None) -> Records:
    """A camera list. `is_header` finds a table's header below its titles; `list_key` picks a list, layer or sheet."""
    kind = kind_of(source)
    members = unpack(source) if kind is Kind.ZIP else {}
    if is_workbook(members):
        records = workbook_records(source, members, is_header, list_key)
    elif kind is not Kind.TEXT:
        return feature_records(source, _read_map(source, kind, members, "cameras", list_key))
    elif is_json(source):
        records = read_json_records(source, list_key)
    else:
        records = read_table(source, is_header)
        if not is_header(records.header):
            refuse_undecoded_header(source, records)
    return camera_rows(source, records, is_header)


def read_features(source: Source, purpose: Purpose = "obstacles") -> FeatureCollection | None:
    """The obstacles or the area that a file draws. None for text that holds no shapes."""
    kind = kind_of(source)
    members = unpack(source) if kind is Kind.ZIP else {}
    if is_workbook(members):
        return workbook_features(source, members, purpose)
    if kind is not Kind.TEXT:
        return _read_map(source, kind, members, purpose, None)
    if is_json(source):
        return _json_features(source, purpose)
    if not mentions_shapes(source.text):
        return None
    layer = wkt_layer(source, "", read_table(source, names_geometry))
    return pick(source, [layer], purpose) if layer.features else None


def _json_features(source: Source, purpose: Purpose) -> FeatureCollection | None:
    data = read_json(source)
    layers = read_arcgis(source, data)
    if layers:
        return pick(source, layers, purpose)
    collection = feature_collection(source, data)
    if collection and any(map(is_point, collection.features)):  # a whole site in one file
        return collection._replace(features=area_or_the_rest(source, collection.features, purpose))
    return collection


def _read_map(source: Source, kind: Kind, members: Members, purpose: Purpose, wanted: str | None) -> FeatureCollection:
    """What serves the purpose in a file of a GIS."""
    layers: list[Layer]
    if kind is Kind.SHAPEFILE:
        layers = read_shapefile(source)
    elif kind is Kind.GEOPACKAGE:
        layers = read_geopackage(source)
    elif kind is Kind.XML:
        return _read_xml_map(source, purpose, wanted)
    else:
        layers = read_zipped_shapefiles(source, members)
        if not layers:
            return _read_xml_map(_kml_within(source, members), purpose, wanted)
    return pick(source, layers, purpose, wanted)


def _read_xml_map(source: Source, purpose: Purpose, wanted: str | None) -> FeatureCollection:
    root = read_xml(source)
    if root.tag in kml.ROOTS:
        return pick(source, kml.read_kml(source, root), purpose, wanted)
    if root.tag != "osm":
        cause = f"is XML of the kind {quoted(root.tag)}, and not KML or OpenStreetMap's"
        raise source.error("", f"{cause}; export it as one of those, or as GeoJSON or CSV")
    if wanted:
        source.note("--records is not used, since OpenStreetMap has no layers")
    return read_osm(source, root, purpose)


def _kml_within(source: Source, members: Members) -> Source:
    """The main document of a KMZ: doc.kml, or else the first of those nearest to the top."""
    names = [name for name in members if name.lower().endswith(".kml")]
    if "content.xml" in members and not names:
        raise source.error("", "is an OpenDocument file; save it as .xlsx or CSV")
    if not names:
        held = listed([quoted(name) for name in members], 5) or "nothing"
        raise source.error("", f"is an archive with no shapefile, KML or workbook; unpack it. It holds {held}")
    main, *others = sorted(names, key=lambda name: (name.lower() != "doc.kml", len(PurePosixPath(name).parts)))
    if others:
        source.note(f"read {quoted(main)}, and not {listed([quoted(name) for name in others])}")
    return source.member(main, members[main])
