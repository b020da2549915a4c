"""Experiments in one process, with no ROS."""

from anaconda_ros.importers.tracks import load_tracks
from anaconda_ros.site.detector import Detector
from anaconda_ros.site.tracks import Tracks
from anaconda_ros.study.comparison import compare
from anaconda_ros.study.events import Event, load_events
from anaconda_ros.study.planning.planner import plan
from anaconda_ros.study.simulator import simulate
from anaconda_ros.study.theory import (
    centralized_guarantee,
    curvature,
    decentralized_guarantee,
    network_guarantee,
)

__all__ = [
    "Detector",
    "Event",
    "Tracks",
    "centralized_guarantee",
    "compare",
    "curvature",
    "decentralized_guarantee",
    "load_events",
    "load_tracks",
    "network_guarantee",
    "plan",
    "simulate",
]
