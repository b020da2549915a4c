"""The `world` executable: it scores what the cameras publish, and paces the rounds of a lockstep run."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from rclpy.node import Node
from visualization_msgs.msg import MarkerArray

from anaconda_ros.coverage import Coverage
from anaconda_ros.errors import RunError
from anaconda_ros.msg import CameraAction, Neighbors, Round
from anaconda_ros.msg import Coverage as CoverageMessage
from anaconda_ros.nodes.listener import Heard, read_action
from anaconda_ros.nodes.markers import Painter, View
from anaconda_ros.nodes.runtime import Runtime, declare, declare_options, main_of
from anaconda_ros.nodes.wire import LATEST, MalformedError
from anaconda_ros.report import Result, write_report
from anaconda_ros.report.replay import Frame, Recorder, Sight
from anaconda_ros.report.write import write_results
from anaconda_ros.site import Aim

_MARKER_PERIOD = 0.5  # [s]
_PROGRESS_PERIOD = 1.0  # [s]


@dataclass
class _Watched:
    """The latest from one camera."""

    heard: Heard | None = None
    action: int = CameraAction.NO_ACTION
    report: Neighbors | None = None
    aim: Aim | None = None


class WorldNode(Node):
    """Only watches, unless the run is in lockstep. It calls `done` after the last round."""

    def __init__(self, done: Callable[[], None]) -> None:
        super().__init__("world")
        self.options = declare_options(self)
        self.site = self.options.load()
        self._done = done
        self._objective = Coverage(self.site)
        self._painter = Painter(self.site, self.options.frame)
        self._cameras: dict[str, _Watched] = {}
        self._coverage: list[float] = []
        self._recorder = Recorder()
        self._scored: dict[str, _Watched] = {}  # the cameras of the last score
        self._progress_time = self._active_time = self._start_time = time.monotonic()
        self._scores = self.create_publisher(CoverageMessage, "coverage", LATEST)
        self._markers = self.create_publisher(MarkerArray, "markers", LATEST)
        for camera in self.site.cameras:
            self._watch(camera.id)
        self.create_timer(_MARKER_PERIOD, self._paint)
        self._waiting = set(self._cameras)  # for whose first or next round
        if self.options.rate:
            self.create_timer(1 / self.options.rate, self._sample)
        else:
            self._rounds = self.create_publisher(Round, "round", LATEST)
            self._rounds.publish(Round(round=0))
            self.create_timer(0.5, self._check_progress)

    def result(self) -> Result:
        """The rounds so far."""
        reports = {name: camera.report for name, camera in self._scored.items() if camera.report}
        return Result(
            policy=self.options.policy,
            seed=self.options.seed,
            coverage=self._coverage,
            aims={name: camera.action for name, camera in self._scored.items()},
            neighbors={name: list(report.heard) for name, report in reports.items()},
            moves={name: report.moves for name, report in reports.items()},
            replay=self._recorder.ending_with(Frame(len(self._coverage) - 1, self._sights())),
        )

    def _sights(self) -> dict[str, Sight]:
        return {
            name: Sight(tuple(c.report.position.tolist()), c.action, c.aim, c.heard.footprint, tuple(c.report.heard))
            for name, c in self._scored.items()
            if c.heard and c.report
        }

    def _now(self) -> float:
        return float(self.get_clock().now().nanoseconds / 1e9)

    def _watch(self, name: str) -> None:
        self._cameras[name] = _Watched()
        self.create_subscription(CameraAction, f"{name}/action", partial(self._on_action, name), LATEST)
        self.create_subscription(Neighbors, f"{name}/neighbors", partial(self._on_report, name), LATEST)

    def _on_action(self, name: str, message: CameraAction) -> None:
        try:
            self._cameras[name].heard = read_action(name, message, self._now())
        except MalformedError as error:
            self.get_logger().warning(f"ignoring {name}: it sent {error}", throttle_duration_sec=10)
            return
        self._cameras[name].action = message.action
        self._cameras[name].aim = Aim(message.pan, message.tilt, message.zoom) if message.zoom else None
        self._advance(name)

    def _on_report(self, name: str, message: Neighbors) -> None:
        self._cameras[name].report = message
        self._advance(name)

    def _advance(self, name: str) -> None:
        camera, round = self._cameras[name], len(self._coverage)
        if not (camera.heard and camera.report):
            return
        if self.options.rate:
            self._waiting.discard(name)
        elif camera.heard.round == camera.report.round == round:
            self._waiting.discard(name)
            self._active_time = time.monotonic()
            if not self._waiting:
                if round + 1 != self.options.horizon:  # first, so that the cameras work while we score
                    self._rounds.publish(Round(round=round + 1))
                self._waiting = set(self._cameras)
                self._score(self._cameras)

    def _check_progress(self) -> None:
        if time.monotonic() - self._active_time > self.options.stall_timeout * (1 if self._coverage else 2):
            round = len(self._coverage)
            silent = [n for n in self._waiting if not (h := self._cameras[n].heard) or h.round != round]
            names = sorted(silent or self._waiting)
            raise RunError(f"round {round} is stuck waiting for {len(names)} cameras: {', '.join(names[:8])}")

    def _sample(self) -> None:
        if self._waiting and not self._coverage and time.monotonic() - self._start_time < 2 * self.options.timeout:
            return  # the curve should not begin with the fleet's start-up
        oldest = self._now() - max(self.options.timeout, 3 / self.options.rate)
        self._score({name: c for name, c in self._cameras.items() if c.heard and c.heard.time >= oldest})

    def _score(self, cameras: dict[str, _Watched]) -> None:
        round, horizon = len(self._coverage), self.options.horizon
        if round == horizon:
            return
        self._scored = {name: replace(c) for name, c in cameras.items()}
        covered = self._objective.value([camera.heard.footprint for camera in cameras.values() if camera.heard])
        total = self._objective.total
        share = min(1.0, covered / total)
        self._coverage.append(share)
        if self.options.out:
            self._recorder.add(round, self._sights)
        self._scores.publish(
            CoverageMessage(round=round, coverage=share, covered=covered, coverable=total, cameras=len(cameras))
        )
        if round in (0, (horizon or 0) - 1) or time.monotonic() - self._progress_time > _PROGRESS_PERIOD:
            self._progress_time = time.monotonic()
            count = f"{round + 1}/{horizon}" if horizon else round + 1
            self.get_logger().info(f"round {count}: {100 * share:.1f} % covered by {len(cameras)} cameras")
        if round + 1 == horizon:
            self._paint()
            self._done()

    def _paint(self) -> None:
        if self._coverage and self._markers.get_subscription_count():
            views = {
                name: View(tuple(c.report.position), c.heard.footprint, list(c.report.listening))
                for name, c in self._scored.items()
                if c.heard and c.report
            }
            caption = f"round {len(self._coverage)}: {100 * self._coverage[-1]:.1f} %"
            self._markers.publish(self._painter.paint(views, caption))


def _run(runtime: Runtime) -> None:
    with runtime.executor() as executor:
        world = WorldNode(runtime.stop)
        executor.add_node(world)
        handover = declare(world, "handover", "", "A second folder for results.json; `anaconda-ros run` reads it.")
        try:
            runtime.spin(executor)
        finally:
            result = world.result()
            if handover:
                write_results(handover, result)
            if world.options.out and result.coverage:
                write_report(world.options.out, world.site, result)
                print(f"The results are in {world.options.out}", file=sys.stderr)


def main() -> int:
    """Run the world node."""
    return main_of(_run)


if __name__ == "__main__":
    sys.exit(main())
