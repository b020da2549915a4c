"""The files of an `--out` folder."""

import json
from pathlib import Path

from anaconda_ros.files import make_folder, write_atomic
from anaconda_ros.report.render.answers_json import answers_content
from anaconda_ros.report.render.exports import aims_csv, footprints_geojson
from anaconda_ros.report.render.page import report_html
from anaconda_ros.report.render.scene import Scene
from anaconda_ros.report.result import Plan, Result
from anaconda_ros.site import Site


def write_results(folder: str | Path, result: Result | Plan) -> None:
    """Write `result` as results.json into `folder`, which is created if needed. `load_results` reads it back.

    Raises:
        InputError: If the folder or the file cannot be written.
    """
    write_atomic(make_folder(folder) / "results.json", json.dumps(result.to_json()) + "\n")


def write_report(folder: str | Path, site: Site, result: Result | Plan) -> None:
    """Write results.json, aims.csv, footprints.geojson, answers.json, report.html and coverage.png.

    Args:
        folder: Where to write them. It is created if needed.
        site: The site of the run or the plan.
        result: What to show. Without a replay, the page shows only the last round.

    Raises:
        InputError: If the folder or a file cannot be written.
    """
    write_results(folder, result)
    folder = Path(folder)
    scene = Scene(site, result)
    write_atomic(folder / "aims.csv", aims_csv(scene))
    write_atomic(folder / "footprints.geojson", footprints_geojson(scene))
    answers = answers_content(scene)
    write_atomic(folder / "answers.json", json.dumps(answers, indent=1, allow_nan=False) + "\n")
    write_atomic(folder / "report.html", report_html(scene, answers))

    from anaconda_ros.report.render.picture import coverage_png  # matplotlib is slow to import

    write_atomic(folder / "coverage.png", coverage_png(scene))
