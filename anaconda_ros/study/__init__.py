"""Experiments in one process, with no ROS."""

from anaconda_ros.study.simulator import simulate

__all__ = ["simulate"]
