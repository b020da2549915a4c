"""A reader for each format, and the choice of the reader for a file.

A reader knows its format's syntax, and nothing of what the values mean. It hands back `Records` for a camera list,
a `FeatureCollection` for obstacles and areas, or an `OccupancyMap`.
"""

from anaconda_ros.site.importers.formats.geojson import FeatureCollection, feature_collection
from anaconda_ros.site.importers.formats.json_records import read_json_records
from anaconda_ros.site.importers.formats.json_text import is_json, read_json
from anaconda_ros.site.importers.formats.records import Records
from anaconda_ros.site.importers.formats.source import Source
from anaconda_ros.site.importers.formats.table import HeaderTest, read_table


def read_records(source: Source, is_header: HeaderTest, list_key: str | None) -> Records:
    """A camera list. `is_header` finds a table's header below its titles, and `list_key` picks a list within JSON."""
    if is_json(source):
        return read_json_records(source, list_key)
    return read_table(source, is_header)


def read_features(source: Source) -> FeatureCollection | None:
    """The obstacles or the area that a file draws. None if its format holds no shapes."""
    if is_json(source):
        return feature_collection(source, read_json(source))
    return None
