"""The objective f: fast gains for the cameras, exact area for the score."""

from anaconda_ros.coverage.area import Coverage
from anaconda_ros.coverage.objective import Gains, Objective

__all__ = ["Coverage", "Gains", "Objective"]
