"""`anaconda-ros plan`: search centrally for the best fixed aims."""

import argparse
import json

from anaconda_ros.cli.common import add_site_arguments, bounded, print_notes, site_of
from anaconda_ros.files import make_folder
from anaconda_ros.report import write_report
from anaconda_ros.report.result import percent
from anaconda_ros.study import plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_site_arguments(parser)
    text = "longest search, in seconds (default: 60)"
    parser.add_argument("--time-limit", type=bounded(float, 0), default=60.0, metavar="S", help=text)
    parser.add_argument("--out", metavar="DIR", help="folder for the results and the report (default: write nothing)")


def execute(arguments: argparse.Namespace) -> int:
    site = site_of(arguments)
    if arguments.out:
        make_folder(arguments.out)  # a folder that cannot be made should fail before the search, not after it
    found = plan(site, seed=arguments.seed, time_limit=arguments.time_limit)
    if arguments.out:
        write_report(arguments.out, site, found)
    print_notes([*site.warnings(), *found.notes])
    if arguments.json:
        print(json.dumps(found.to_json()))
    else:
        print(
            f"{len(found.aims)} cameras can cover {percent(found.coverage)}. No aims cover more than "
            f"{percent(found.upper_bound)}, so this is within {100 * found.gap:.1f} % of the best possible."
        )
    return 0
