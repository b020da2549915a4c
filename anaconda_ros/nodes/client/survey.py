"""Collecting the diagnostics of a running fleet."""

from collections.abc import Collection
from typing import NamedTuple

from anaconda_ros.nodes.client.search import FleetSearch
from anaconda_ros.nodes.health import WORLD, Health


class FleetSurvey(NamedTuple):
    """The nodes that were found in one namespace."""

    reports: dict[str, Health]  # the latest diagnostics, by name
    unheard: set[str]  # the cameras that should be running, and sent no diagnostics
    other_fleets: set[str]  # the namespaces of other fleets that were heard on /diagnostics


def survey(namespace: str, expected: Collection[str], wait: float | None) -> FleetSurvey:
    """Listen until all nodes and the `expected` cameras have been heard, or for `wait` seconds if that is given."""
    search = FleetSearch(namespace, expected)
    with search.connection as connection:
        if wait is not None:
            connection.search(wait, lambda: False, search.may_lack_hosts)
        connection.search(wait, search.is_over, search.may_lack_hosts)
        unheard = {*search.running(), *expected} - search.reports.keys() - {WORLD}
        return FleetSurvey(search.reports, unheard, search.other_fleets)
