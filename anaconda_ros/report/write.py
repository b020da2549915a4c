"""The files of an `--out` folder."""

import json
from pathlib import Path

from anaconda_ros.files import make_folder, write_atomic
from anaconda_ros.report.result import Result
from anaconda_ros.site import Site


def write_results(folder: str | Path, result: Result) -> None:
    """Write results.json alone."""
    write_atomic(make_folder(folder) / "results.json", json.dumps(result.to_json()) + "\n")


def write_report(folder: str | Path, site: Site, result: Result) -> None:
    """Write the results, and then the pictures of them."""
    write_results(folder, result)
    if result.coverage:
        from anaconda_ros.report.picture import draw  # matplotlib is slow to import

        write_atomic(Path(folder) / "coverage.png", draw(site, result))
