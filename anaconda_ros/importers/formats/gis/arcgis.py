"""The JSON of ArcGIS: the answer to a query, or a collection of layers."""

from collections.abc import Iterator
from typing import Any

from anaconda_ros.importers.formats.geojson import Feature, member, type_of
from anaconda_ros.importers.formats.gis.layers import Layer
from anaconda_ros.importers.formats.gis.rings import esri_multipolygon
from anaconda_ros.importers.formats.source import Source, listed


def read_arcgis(source: Source, data: Any) -> list[Layer]:
    """No layers if this is other JSON."""
    return list(_layers(source, data, path="", name="", crs=None))


def spatial_reference(value: Any) -> str | None:
    """The system that an object's `spatialReference` names."""
    reference = member(value, "spatialreference")
    for key in ("latestwkid", "wkid", "wkt2", "wkt"):
        name = member(reference, key)
        if name:
            return str(name).removesuffix(".0")
    return None


def _layers(source: Source, value: Any, *, path: str, name: str, crs: str | None) -> Iterator[Layer]:
    """The lists of features at any depth. `name` and `crs` are what the objects around them have given."""
    if not isinstance(value, dict):
        return
    crs = spatial_reference(value) or crs
    name = str(member(member(value, "layerdefinition"), "name") or name)
    for key, item in value.items():
        below = f"{path}.{key}" if path else key
        if key.lower() == "features" and isinstance(item, list) and any(map(_is_feature, item)):
            layer = _layer(source, item, below, name or below, crs)
            if member(value, "exceededtransferlimit"):
                layer = layer._replace(doubt="the server had more features than it sent (exceededTransferLimit)")
            yield layer
        elif key.lower() == "layers" and isinstance(item, list):
            for n, inner in enumerate(item):
                yield from _layers(source, inner, path=f"{below}[{n}]", name=str(member(inner, "name") or ""), crs=crs)
        else:
            yield from _layers(source, item, path=below, name=name, crs=crs)


def _is_feature(item: Any) -> bool:
    geometry = member(item, "geometry")
    has_own_keys = any(member(geometry, key) is not None for key in ("x", "points", "paths", "rings", "curverings"))
    return has_own_keys and not type_of(geometry)


def _layer(source: Source, items: list[Any], path: str, name: str, crs: str | None) -> Layer:
    features = []
    systems = set()
    for n, item in enumerate(items):
        where = f"{path}[{n}]"
        given = member(item, "geometry")
        try:
            geometry = _geometry(given)
        except (LookupError, TypeError, ValueError) as error:
            raise source.error(where, f"its geometry cannot be read: {error!s:.100}") from None
        if geometry:
            systems.add(spatial_reference(given) or crs)
        attributes = member(item, "attributes")
        properties = attributes if isinstance(attributes, dict) else {}
        features.append(Feature(where=where, id=member(item, "id"), properties=properties, geometry=geometry))
    declared = sorted(system for system in systems if system)
    if len(declared) > 1:
        raise source.error(path, f"its features are in different coordinate systems: {listed(declared):.100}")
    return Layer(name, features, declared[0] if declared else None)


def _geometry(given: Any) -> dict[str, Any] | None:
    if member(given, "curverings") or member(given, "curvepaths"):
        raise ValueError("it has curves; export it with returnTrueCurves=false")
    if member(given, "rings"):
        return esri_multipolygon(member(given, "rings"))
    if member(given, "paths"):
        return {"type": "MultiLineString", "coordinates": member(given, "paths")}
    if member(given, "points"):
        return {"type": "MultiPoint", "coordinates": member(given, "points")}
    if member(given, "x") is not None:
        return {"type": "Point", "coordinates": [member(given, "x"), member(given, "y")]}
    return None
