"""The `world` executable: it scores what the cameras publish, and paces the rounds of a lockstep run."""

import sys
import time
from array import array
from collections.abc import Callable

from rclpy.node import Node
from std_msgs.msg import Bool
from std_srvs.srv import SetBool
from visualization_msgs.msg import MarkerArray

from anaconda_ros.coverage import Coverage
from anaconda_ros.errors import RunError
from anaconda_ros.msg import Coverage as CoverageMessage
from anaconda_ros.msg import Round
from anaconda_ros.nodes.diagnostics import Diagnostics
from anaconda_ros.nodes.health import ERROR, WORLD, Health
from anaconda_ros.nodes.messages import LATEST, Heard, Report
from anaconda_ros.nodes.runtime import Runtime, declare, declare_options, main_of, pace_of
from anaconda_ros.nodes.world.markers import Painter
from anaconda_ros.nodes.world.markers import View as Drawn
from anaconda_ros.nodes.world.subscriptions import Watcher
from anaconda_ros.report import Result, write_report, write_results
from anaconda_ros.report.replay import Frame, Recorder
from anaconda_ros.report.result import percent
from anaconda_ros.site.view import View

_MARKER_PERIOD = 0.5  # [s]
_NUDGE = 3.0  # [s] without progress, after which a lockstep round is called again, at doubling intervals


class WorldNode(Node):
    """Only watches, unless the run is in lockstep. It calls `done` after the last round."""

    def __init__(self, done: Callable[[], None]) -> None:
        super().__init__("world")
        self.options = options = declare_options(self)
        self.handover = declare(self, "handover", "", "A second folder for results.json; `anaconda-ros run` reads it.")
        self.site = options.load(needs_cameras=not options.rate)
        self._done, self._pace = done, pace_of(self)
        self._objective = Coverage(self.site)
        self._painter = Painter(self.site, options.frame)
        self._rounds, self._share, self.failure = 0, 0.0, ""
        self._coverage, self._recorder = array("d"), Recorder()  # kept only if they will be written
        self._scored: dict[str, tuple[Heard, Report]] = {}  # the cameras of the last score
        self._waiting = {camera.id for camera in self.site.cameras}  # for whose first or next round
        self._logged = self._nudged = self._active = self._started = time.monotonic()
        self._watcher = Watcher(self, sorted(self._waiting), options.rate, self._now, self._on_news)
        self._scores = self.create_publisher(CoverageMessage, "coverage", LATEST)
        self._markers = self.create_publisher(MarkerArray, "markers", LATEST)
        self.create_timer(_MARKER_PERIOD, self._paint, clock=self._pace)
        Diagnostics(self, lambda: [self._health()])
        if options.rate:
            self._holding = self.create_publisher(Bool, "holding", LATEST)
            self.create_service(SetBool, "hold", self._on_hold_request)
            self.create_timer(1 / options.rate, self._sample, clock=self._pace)
            self.create_timer(1.0, self._watcher.look_around, clock=self._pace)
        else:
            self._ticks = self.create_publisher(Round, "round", LATEST)
            self._ticks.publish(Round(round=0))
            self.create_timer(0.5, self._check_progress, clock=self._pace)

    def result(self) -> Result:
        """The rounds so far."""
        return Result(
            policy=self.options.policy,
            seed=self.options.seed,
            coverage=self._coverage.tolist(),
            aims={name: heard.action for name, (heard, _) in self._scored.items()},
            neighbors={name: list(report.heard) for name, (_, report) in self._scored.items()},
            moves={name: report.moves for name, (_, report) in self._scored.items()},
            replay=self._recorder.ending_with(Frame(self._rounds - 1, self._sights())),
        )

    def _sights(self) -> dict[str, View]:
        return {name: View(r.position, h.action, h.aim, h.footprint, r.heard) for name, (h, r) in self._scored.items()}

    def _now(self) -> float:
        return self._pace.now().nanoseconds / 1e9

    def _on_news(self, name: str) -> None:
        camera = self._watcher.cameras[name]
        if not (camera.heard and camera.report):
            return
        if self.options.rate:
            self._waiting.discard(name)
        elif camera.heard.round == camera.report.round == self._rounds:
            self._waiting.discard(name)
            self._active = time.monotonic()
            if not self._waiting:
                if self._rounds + 1 != self.options.horizon:  # first, so that the cameras work while we score
                    self._ticks.publish(Round(round=self._rounds + 1))
                self._waiting = set(self._watcher.cameras)
                self._score(float("inf"))

    def _check_progress(self) -> None:
        idle = time.monotonic() - self._active
        if idle > self.options.stall_timeout * (1 if self._rounds else 2):
            heard = {name: self._watcher.cameras[name].heard for name in self._waiting}
            names = sorted([name for name, h in heard.items() if not h or h.round != self._rounds] or heard)
            self.failure = f"round {self._rounds} is stuck waiting for {len(names)} cameras: {', '.join(names[:8])}"
            self._done()
        elif idle > _NUDGE and self._rounds != self.options.horizon and time.monotonic() - self._nudged > idle / 2:
            self._nudged = time.monotonic()
            self._ticks.publish(Round(round=self._rounds))

    def _sample(self) -> None:
        starting = self._waiting and not self._rounds and time.monotonic() - self._started < 4 * self.options.timeout
        if not starting or (not self.options.horizon and len(self._waiting) < len(self.site.cameras)):
            self._score(max(self.options.timeout, 3 / self.options.rate))

    def _score(self, longest_silence: float) -> None:
        round, horizon, now = self._rounds, self.options.horizon, self._now()
        if round == horizon:
            return
        self._scored = {
            name: (camera.heard, camera.report)
            for name, camera in self._watcher.cameras.items()
            if camera.heard and camera.report and abs(now - camera.heard.time) <= longest_silence
        }
        covered, total = (
            self._objective.value([heard.footprint for heard, _ in self._scored.values()]),
            self._objective.total,
        )
        self._rounds, self._share, cameras = round + 1, min(1.0, covered / total), len(self._scored)
        if self.options.out or self.handover:
            self._coverage.append(self._share)
        if self.options.out:
            self._recorder.add(round, self._sights)
        self._scores.publish(
            CoverageMessage(round=round, coverage=self._share, covered=covered, coverable=total, cameras=cameras)
        )
        # A run with no end may last for months, so it logs ever more rarely.
        period = 1.0 if horizon else min(600.0, 1 + (time.monotonic() - self._started) / 10)
        if self._rounds in (1, horizon) or time.monotonic() - self._logged > period:
            self._logged = time.monotonic()
            count = f"{self._rounds}/{horizon}" if horizon else self._rounds
            self.get_logger().info(f"round {count}: {percent(self._share)} covered by {cameras} cameras")
        if self._rounds == horizon:
            self._paint()
            self._done()

    def _paint(self) -> None:
        if self._rounds and self._markers.get_subscription_count():
            views = {name: Drawn(r.position, h.footprint, r.listening) for name, (h, r) in self._scored.items()}
            self._markers.publish(self._painter.paint(views, f"round {self._rounds}: {percent(self._share)}"))

    def _on_hold_request(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        self._holding.publish(Bool(data=request.data))
        response.success = True
        response.message = (
            f"told {self._holding.get_subscription_count()} cameras to {'hold' if request.data else 'go on'}"
        )
        return response

    def _health(self) -> Health:
        health = Health(WORLD, values={"coverage": round(self._share, 6), "cameras": len(self._scored)})
        silent = [camera.id for camera in self.site.cameras if camera.id not in self._scored]
        if self._rounds and silent and time.monotonic() - self._started > 2 * self.options.timeout:
            health.problem(ERROR, f"nothing heard from {len(silent)} cameras: {', '.join(silent[:30])}")
        self._watcher.refusals.report(health)
        return health


def _run(runtime: Runtime) -> None:
    with runtime.executor() as executor:
        world = WorldNode(runtime.stop)
        executor.add_node(world)
        try:
            runtime.spin(executor)
        finally:
            result = world.result()
            if world.handover:
                write_results(world.handover, result)
            if world.options.out and result.coverage:
                write_report(world.options.out, world.site, result)
                print(f"The results are in {world.options.out}", file=sys.stderr)
        if world.failure:
            raise RunError(world.failure)


def main() -> int:
    """Run the world node."""
    return main_of(_run)


if __name__ == "__main__":
    sys.exit(main())
