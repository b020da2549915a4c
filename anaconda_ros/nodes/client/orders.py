"""Giving orders to a running fleet. `wait` is the seconds to search for it, or None for as long as that may take."""

from collections.abc import Sequence
from typing import NamedTuple

from geometry_msgs.msg import Point, PointStamped
from rclpy.task import Future
from std_srvs.srv import SetBool

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.nodes.client.connection import FleetConnection
from anaconda_ros.nodes.client.search import FleetSearch
from anaconda_ros.nodes.health import WORLD
from anaconda_ros.policies.team import Position
from anaconda_ros.site.ids import is_id
from anaconda_ros.srv import LookAt

_TIME_TO_ANSWER = 5.0  # [s] for a world node that has been found


class HoldAnswers(NamedTuple):
    """The outcome of a hold or a release."""

    answers: dict[str, str]  # of the cameras and the world node, by name
    missing: list[str]  # those that should have answered, and did not


def hold(namespace: str, ids: Sequence[str], held: bool, wait: float | None) -> HoldAnswers:
    """Hold or release these cameras. With no ids, tell all cameras and the world node."""
    for name in ids:
        if not is_id(name):
            raise InputError(f"{name!r} is not a valid camera id")
    search = FleetSearch(namespace)
    calls: dict[str, Future] = {}

    def wanted() -> set[str]:
        return set(ids) or search.running()

    def call_those_found() -> bool:
        """Call each node as soon as it is found. Return whether all have answered."""
        names = wanted()
        also = set() if ids else {WORLD}  # cameras of earlier releases do not say whether there is one
        for name in (names | also) - calls.keys():
            if client := connection.ready_client(SetBool, "hold" if name == WORLD else f"{name}/hold"):
                calls[name] = client.call_async(SetBool.Request(data=held))
        has_found_all = bool(ids) or (wait is None and search.is_over())
        return has_found_all and names <= calls.keys() and all(call.done() for call in calls.values())

    with search.connection as connection:
        connection.search(wait, call_those_found, search.may_lack_hosts)
        answers = {name: call.result().message for name, call in sorted(calls.items()) if call.done()}
        missing = {*wanted(), *calls, *(() if ids else search.silent)} - answers.keys()
    return HoldAnswers(answers, sorted(missing))


def look_at(namespace: str, place: Position, seconds: float, wait: float | None) -> str:
    """Ask the world node to turn a camera to `place` for `seconds` (0 for its default), and return its answer."""
    with FleetConnection(namespace) as connection:
        connection.search(wait, until=lambda: bool(connection.ready_client(LookAt, "look_at")))
        client = connection.ready_client(LookAt, "look_at")
        if not client:
            raise RunError(
                "no world node with a rate was found in this ROS domain and fleet; "
                "start one with `run SITE --world-only --rate HZ`, or if it was given --fleet, give it here"
            )
        x, y = place
        request = LookAt.Request(point=PointStamped(point=Point(x=x, y=y)), seconds=seconds)
        call = client.call_async(request)
        connection.spin(_TIME_TO_ANSWER, until=call.done)
        if not call.done():
            raise RunError(f"the world node did not answer in {_TIME_TO_ANSWER:g} s; it may still send a camera")
        answer = call.result()

    if not answer.success:
        raise RunError(f"the world node refused: {answer.message}")
    return str(answer.message)
