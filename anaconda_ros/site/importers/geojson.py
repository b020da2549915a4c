"""The features of a GeoJSON file."""

from dataclasses import dataclass
from typing import Any

from anaconda_ros.site.importers.source import Source

_GEOMETRIES = {"point", "multipoint", "linestring", "multilinestring", "polygon", "multipolygon", "geometrycollection"}


@dataclass(frozen=True)
class Feature:
    where: str
    id: Any
    properties: dict[str, Any]
    geometry: Any

    @property
    def name(self) -> str:
        """What a message calls it."""
        return self.where if self.id is None else f"{self.id!s:.60}"


def member(value: Any, key: str) -> Any:
    """An object's member in any letter case, or None."""
    if not isinstance(value, dict):
        return None
    return value[key] if key in value else next((v for k, v in value.items() if k.strip().lower() == key), None)


def kind_of(value: Any) -> str:
    """An object's `type`, in lower case."""
    kind = member(value, "type")
    return kind.strip().lower() if isinstance(kind, str) else ""


def features_of(source: Source, data: Any) -> list[Feature] | None:
    """The features of a collection, of a list of them, or of a lone one. None if this is other JSON."""
    prefix = ""
    if kind_of(data) == "featurecollection":
        prefix, data = "features", member(data, "features")
        if not isinstance(data, list):
            raise source.error("", "a FeatureCollection needs a list of features")
    else:
        data = data if isinstance(data, list) else [data]
        if not data or not (kind_of(data[0]) == "feature" or _is_geometry(data[0])):
            return None
    features = []
    for n, item in enumerate(data):
        properties = member(item, "properties")
        geometry = item if _is_geometry(item) else member(item, "geometry")
        features.append(
            Feature(f"{prefix}[{n}]", member(item, "id"), properties if isinstance(properties, dict) else {}, geometry)
        )
    return features


def crs_of(data: Any) -> str | None:
    """The name in the `crs` member that GeoJSON had before RFC 7946, and that GIS programs still write."""
    crs = member(data, "crs")
    if crs is None or isinstance(crs, str):
        return crs
    properties = member(crs, "properties")
    if code := member(properties, "code"):
        return f"EPSG:{code}"
    return str(member(properties, "name") or kind_of(crs) or "unnamed")


def _is_geometry(value: Any) -> bool:
    return kind_of(value) in _GEOMETRIES and (member(value, "coordinates") or member(value, "geometries")) is not None
