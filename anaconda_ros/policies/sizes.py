"""The sizes of messages, for the accounts. They are the bytes that ROS serialises, without DDS's headers.

An id is assumed to have seven characters, and padding is averaged.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

import shapely

from anaconda_ros.arrays import Ints
from anaconda_ros.policies.messages import Extra, ExtraActions, FollowReport, Report, Reports, TourReport
from anaconda_ros.site import Footprint

_Count = TypeVar("_Count", int, Ints)

MESSAGE = 68  # what CameraAction holds besides footprints
NUMBER = 8  # a gain, or a footprint's key
_RELAYED = 20  # an id and an age
_HEADER = 24  # of Intent and ActionWithData: a stamp, a frame and a length
_REPORT = 60  # without its keys and shares
_SCAN = 12  # its view's key and a length
_TARGET = 16
_DATA_AN_ACTION = 256  # a user's bytes that count as one action; about the size of the paper's footprint


class ExtraSize(NamedTuple):
    """What an extra adds to a message."""

    actions: int  # the paper's unit, which the decision time is counted in
    bytes: int


def footprints_bytes(footprints: Sequence[Footprint]) -> Ints:
    """Return (footprints,) sizes. Each has an origin and two lengths, 8 bytes a vertex, and 2 a polygon."""
    shapes = [footprint.shape for footprint in footprints]
    coordinates = shapely.get_num_coordinates(shapes)
    polygons = shapely.get_num_geometries(shapes) * (coordinates > 0)
    vertices = coordinates - polygons  # the first of each polygon is not repeated
    sizes: Ints = 24 + 8 * vertices + 2 * polygons
    return sizes


@lru_cache(maxsize=4096)
def footprint_bytes(footprint: Footprint) -> int:
    """Return the size of one footprint."""
    return int(footprints_bytes([footprint])[0])


def extra_size(extra: Extra | None) -> ExtraSize:
    """Measure an extra. Reports only name their footprints, which are fetched and counted separately."""
    if isinstance(extra, Reports) and extra.reports:
        return ExtraSize(len(extra.reports), _HEADER + sum(map(_report_bytes, extra.reports)))
    if isinstance(extra, ExtraActions):
        sizes = [_RELAYED + footprint_bytes(action.footprint) for action in extra.relayed]
        if extra.rehearsed:
            sizes.append(footprint_bytes(extra.rehearsed))
        return ExtraSize(len(sizes), sum(sizes))
    if isinstance(extra, bytes):
        return ExtraSize(math.ceil(len(extra) / _DATA_AN_ACTION), _HEADER + len(extra))
    return ExtraSize(0, 0)


def distribution_bytes(actions: _Count) -> _Count:
    """Return the size of a distribution over this many actions, with a key and a share for each."""
    return _REPORT + (NUMBER + 1) * actions


def _report_bytes(report: Report) -> int:
    size = distribution_bytes(len(report.probabilities.shares))
    if isinstance(report, TourReport) and report.view:
        size += NUMBER
    if isinstance(report, FollowReport):
        size += _SCAN + _TARGET * len(report.scan.targets)
    return size
