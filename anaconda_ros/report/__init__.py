"""The results of runs and plans, and the files that show them: tables, a picture and a web page."""

from anaconda_ros.report.accounts import Accounts
from anaconda_ros.report.load import load_results
from anaconda_ros.report.result import Plan, Result
from anaconda_ros.report.write import write_report, write_results

__all__ = ["Accounts", "Plan", "Result", "load_results", "write_report", "write_results"]
