"""Results, and the files that show them."""

from anaconda_ros.report.result import Result
from anaconda_ros.report.write import write_report

__all__ = ["Result", "write_report"]
