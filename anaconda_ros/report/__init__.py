"""Results, and the files that show them."""

from anaconda_ros.report.accounts import Accounts
from anaconda_ros.report.result import Plan, Result
from anaconda_ros.report.write import write_report

__all__ = ["Accounts", "Plan", "Result", "write_report"]
