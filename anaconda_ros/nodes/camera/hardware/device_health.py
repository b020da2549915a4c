"""A motor's status in words, for a camera's diagnostics."""

from anaconda_ros.nodes.health import ERROR, WARN, Health
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.ptz.motor_status import Status


def report_connection(status: Status, health: Health, *, may_be_starting: bool, has_private_zones: bool) -> None:
    """Add whether the device answers, moves, and reports its position."""
    if status.mode:
        health.values["mode"] = status.mode
    if status.state in ("offline", "stuck"):
        is_starting = may_be_starting and status.capabilities is None
        health.problem(WARN if is_starting else ERROR, f"device {status.state}: {status.problem}")
    elif status.state == "connecting":
        health.problem(WARN, "connecting")
    elif status.position is None and has_private_zones and not status.is_moving:
        health.problem(WARN, "the device does not report its position, so it may show a private zone")
    elif status.position is None and not status.moves:
        health.problem(WARN, "the device does not report its position")


def report_restraints(status: Status, limits: Limits, health: Health) -> None:
    """Add what keeps a working device from following the policy."""
    if status.is_manual:
        health.problem(WARN, "under manual control, or moved by its own park action or guard tour", condition="manual")
    for warning in status.warnings:
        health.problem(WARN, warning)
    if status.capped:
        health.problem(WARN, f"has used up its {limits.moves_per_hour} moves an hour")
    elif status.paced:
        health.problem(WARN, f"waits between moves, so that its {limits.moves_per_hour} moves last the hour")
