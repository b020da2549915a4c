"""The features in GeoJSON, and in the JSON of ArcGIS."""

from collections.abc import Iterator
from typing import Any

from anaconda_ros.errors import listed
from anaconda_ros.importers.formats.features import (
    POINT_TYPES,
    SHAPE_TYPES,
    Feature,
    Geometry,
    Layer,
    Purpose,
    esri_multipolygon,
    member,
    type_of,
)
from anaconda_ros.importers.formats.layers import merge_layers_for, split_off_area
from anaconda_ros.importers.input_file import InputFile


def json_layer(source: InputFile, data: Any, purpose: Purpose) -> Layer | None:
    """Return the features of the obstacles or of the area, or None if this is other JSON."""
    if layers := list(arcgis_layers(source, data)):
        return merge_layers_for(source, layers, purpose)
    layer = geojson_layer(source, data)
    if layer and any(feature.has_point for feature in layer.features):  # a whole site in one file
        return Layer(split_off_area(source, layer.features, purpose), layer.crs)
    return layer


def geojson_layer(source: InputFile, data: Any) -> Layer | None:
    """Read a collection, a list of features or geometries, or a single one. Return None if this is other JSON."""
    if type_of(data) == "featurecollection":
        list_name = "features"
        items = member(data, "features")
        if not isinstance(items, list):
            raise source.error("", "a FeatureCollection needs a list of features")
    else:
        list_name = ""
        items = data if isinstance(data, list) else [data]
        if not items or (type_of(items[0]) != "feature" and not _is_geojson_geometry(items[0])):
            return None
    features = []
    for n, item in enumerate(items):
        geometry = item if _is_geojson_geometry(item) else member(item, "geometry")
        features.append(_feature(f"{list_name}[{n}]", item, "properties", geometry))
    return Layer(features, geojson_crs(data))


def geojson_crs(data: Any) -> str | None:
    """Return the name in the `crs` member, which RFC 7946 dropped and GIS programs still write."""
    crs = member(data, "crs")
    if crs is None or isinstance(crs, str):
        return crs
    properties = member(crs, "properties")
    if code := member(properties, "code"):
        return f"EPSG:{code}"
    return str(member(properties, "name") or type_of(crs) or "unnamed")


def arcgis_layers(
    source: InputFile, value: Any, path: str = "", name: str = "", crs: str | None = None
) -> Iterator[Layer]:
    """Yield ArcGIS's lists of features at any depth. `name` and `crs` come from the objects around `value`."""
    if not isinstance(value, dict):
        return
    has_features = any(member(value, key) for key in ("features", "layers", "objects"))  # the last is TopoJSON's
    if has_features and member(member(value, "transform"), "scale"):
        cause = "has a 'transform', so its coordinates are quantized"
        raise source.error(path, f"{cause}; export it as GeoJSON, or from ArcGIS without quantizationParameters")
    crs = arcgis_crs(value) or crs
    name = str(member(member(value, "layerdefinition"), "name") or name)
    for key, item in value.items():
        below = f"{path}.{key}" if path else key
        if key.lower() == "features" and isinstance(item, list) and any(map(_is_arcgis_feature, item)):
            layer = _arcgis_layer(source, item, below, name or below, crs)
            if member(value, "exceededtransferlimit"):
                layer = layer._replace(caveat="the server had more features than it sent (exceededTransferLimit)")
            yield layer
        elif key.lower() == "layers" and isinstance(item, list):
            for n, inner in enumerate(item):
                yield from arcgis_layers(source, inner, f"{below}[{n}]", str(member(inner, "name") or ""), crs)
        else:
            yield from arcgis_layers(source, item, below, name, crs)


def arcgis_crs(value: Any) -> str | None:
    """Return the system that an object's `spatialReference` names."""
    reference = member(value, "spatialreference")
    for key in ("latestwkid", "wkid", "wkt2", "wkt"):
        if name := member(reference, key):
            return str(name).removesuffix(".0")
    return None


def _feature(where: str, item: Any, properties_key: str, geometry: Any) -> Feature:
    given = member(item, properties_key)
    properties = given if isinstance(given, dict) else {}
    return Feature(where=where, id=member(item, "id"), properties=properties, geometry=geometry)


def _is_geojson_geometry(value: Any) -> bool:
    content = member(value, "coordinates") or member(value, "geometries")
    return type_of(value) in POINT_TYPES + SHAPE_TYPES and content is not None


def _is_arcgis_feature(item: Any) -> bool:
    geometry = member(item, "geometry")
    has_own_keys = any(member(geometry, key) is not None for key in ("x", "points", "paths", "rings", "curverings"))
    return has_own_keys and not type_of(geometry)


def _arcgis_layer(source: InputFile, items: list[Any], path: str, name: str, crs: str | None) -> Layer:
    features = []
    systems = set()
    for n, item in enumerate(items):
        given = member(item, "geometry")
        try:
            geometry = _arcgis_geometry(given)
        except (LookupError, TypeError, ValueError) as error:
            raise source.error(f"{path}[{n}]", f"its geometry cannot be read: {error!s:.100}") from None
        if geometry:
            systems.add(arcgis_crs(given) or crs)
        features.append(_feature(f"{path}[{n}]", item, "attributes", geometry))
    declared = sorted(system for system in systems if system)
    if len(declared) > 1:
        raise source.error(path, f"its features are in different coordinate systems: {listed(declared):.100}")
    return Layer(features, declared[0] if declared else None, name)


def _arcgis_geometry(given: Any) -> Geometry | None:
    if member(given, "curverings") or member(given, "curvepaths"):
        raise ValueError("it has curves; export it with returnTrueCurves=false")
    if rings := member(given, "rings"):
        return esri_multipolygon(rings)
    if paths := member(given, "paths"):
        return {"type": "MultiLineString", "coordinates": paths}
    if points := member(given, "points"):
        return {"type": "MultiPoint", "coordinates": points}
    if member(given, "x") is not None:
        return {"type": "Point", "coordinates": [member(given, "x"), member(given, "y")]}
    return None
