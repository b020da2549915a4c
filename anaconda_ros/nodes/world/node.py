"""The world node: it scores what the cameras see, and shows it. `LockstepPacer` or `Sampler` starts each round."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace

from nav_msgs.msg import OccupancyGrid
from rclpy.node import Node
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

from anaconda_ros.coverage import Coverage
from anaconda_ros.errors import listed
from anaconda_ros.msg import Coverage as CoverageMessage
from anaconda_ros.nodes.clock import RoundClock, steady_clock
from anaconda_ros.nodes.diagnostics import Diagnostics
from anaconda_ros.nodes.endpoints import advertise
from anaconda_ros.nodes.guarded_subscription import SubscriptionGuard
from anaconda_ros.nodes.health import ERROR, WORLD, Health, start_up_time
from anaconda_ros.nodes.messages.checks import flood_limit
from anaconda_ros.nodes.messages.neighbors import ReceivedNeighbors
from anaconda_ros.nodes.messages.qos import LATCHED
from anaconda_ros.nodes.options import Option, Options
from anaconda_ros.nodes.runtime import declare, declare_options
from anaconda_ros.nodes.world.coverage_grid import CoverageGrid
from anaconda_ros.nodes.world.detections import DetectionPublisher
from anaconda_ros.nodes.world.markers import MarkerBuilder
from anaconda_ros.nodes.world.monitor import FleetMonitor
from anaconda_ros.nodes.world.staleness import StalenessPublisher, notes_on_a_tour
from anaconda_ros.nodes.wrong_types import report_wrong_types
from anaconda_ros.policies.registry import try_policy
from anaconda_ros.policies.runner import Runner
from anaconda_ros.ptz.masking import mask_urls
from anaconda_ros.ptz.text import short_line
from anaconda_ros.report import Result
from anaconda_ros.report.following import FollowingMeter
from anaconda_ros.report.result import percent
from anaconda_ros.report.scoreboard import Scoreboard
from anaconda_ros.report.staleness import StalenessMeter, notes_without_a_tour
from anaconda_ros.site import Footprint, paper_scene
from anaconda_ros.site.view import View

_HANDOVER = Option("", "a second folder for results.json, which `anaconda-ros run` reads")
_ASSUMES_POLICY = Option(False, "whether the results say that the policy's name was assumed")
_MARKER_PERIOD = 0.5  # [s]
_LONGEST_LOG_PERIOD = 600.0  # [s]


class WorldNode(Node):
    """The node that scores the cameras' views. It calls `done` after the last round, or after a failure."""

    def __init__(self, done: Callable[[], None]) -> None:
        super().__init__("world")
        self.options = options = declare_options(self)
        self.handover = declare(self, "handover", _HANDOVER)
        self.site = options.load(needs_cameras=not options.rate)
        self.fleet = options.fleet_of(self.get_namespace()).rstrip("/")
        self.round_clock = RoundClock(self)
        self.guard = SubscriptionGuard(self, flood_limit(options.rate))
        self.failure = ""
        self._done = done
        self._has_ended = False
        self._notes = self._notes_on_policy()
        policy = self._load_policy()
        for note in self._notes:
            self.get_logger().warning(note)

        will_write = bool(options.out or self.handover)
        self._board = Scoreboard(
            Coverage(self.site), keep_coverage=will_write, keep_replay=bool(options.out), endless=not options.horizon
        )
        self._board.policy_follows = bool(policy and policy.needs.detections)
        self._staleness: StalenessPublisher | None = None
        if policy and policy.needs.keeps_moving:
            self._notes += notes_on_a_tour(self.site, options, policy)
            self._start_measuring_ages()
        else:
            self._notes += notes_without_a_tour(self.site)
        self._detections: DetectionPublisher | None = None
        if options.tracks:
            playback = options.playback(self.site)
            self._board.following = FollowingMeter(playback)
            self._detections = DetectionPublisher(self, self.site, options, self.fleet, playback)
        self._views: dict[str, View] = {}  # of the latest score
        self._neighbors: dict[str, ReceivedNeighbors] = {}  # of the same cameras
        self.monitor = FleetMonitor(self, self.site, options, self.fleet, lambda: self.rounds) if options.rate else None
        self._markers = MarkerBuilder(self.site, options.frame)
        self._started = self._last_logged = time.monotonic()

        self._coverage_publisher = advertise(self, CoverageMessage, f"{self.fleet}/coverage", LATCHED)
        self._marker_publisher = advertise(self, MarkerArray, f"{self.fleet}/markers", LATCHED)
        self._grid = CoverageGrid(self.site) if options.standard_outputs else None
        if self._grid:
            self._grid_publisher = advertise(self, OccupancyGrid, f"{self.fleet}/coverage_grid", LATCHED)
        self.create_timer(_MARKER_PERIOD, self._show, clock=steady_clock())
        Diagnostics(self, self.fleet, lambda: [self._health()])

    @property
    def rounds(self) -> int:
        """The number of rounds that have been scored."""
        return self._board.rounds

    def now(self) -> float:
        """Return the seconds since the node started, on the clock of the rounds."""
        return self.round_clock.now()

    def score(self, views: dict[str, View], neighbors: Mapping[str, ReceivedNeighbors]) -> None:
        """Score the next round, in which the cameras see this."""
        board, round = self._board, self.rounds
        if self._has_ended or round == self.options.horizon:  # callbacks may still run while we shut down
            return
        if self._detections:
            self._detections.publish(round, views)
        is_unchanged = round and _footprints_of(views) == _footprints_of(self._views)  # as after `steady` has settled
        covered = board.covered if is_unchanged else board.exact_value(views.values())
        self._views = views
        self._neighbors = {name: neighbors[name] for name in views}
        board.add_round(covered, lambda: views)
        message = CoverageMessage(
            round=round, coverage=board.coverage, covered=board.covered, coverable=board.coverable, cameras=len(views)
        )
        self._coverage_publisher.publish(message)
        if self.monitor:
            self.monitor.note_silence(views, expects_all=self._expects_all_cameras())
        if self._staleness:
            self._staleness.publish_figures()
        self._log_progress()
        if self.rounds == self.options.horizon:
            self._show()
            self._done()

    def fail(self, why: str) -> None:
        """End the run before its last round."""
        self.failure = why
        self._done()

    def end(self) -> None:
        """Score no more rounds."""
        self._has_ended = True

    def result(self) -> Result:
        """Return the result of the rounds so far."""
        moves = {name: neighbors.moves for name, neighbors in self._neighbors.items()}
        options, monitor = self.options, self.monitor
        result = self._board.result(
            policy=options.policy,
            seed=options.seed,
            views=self._views,
            moves=moves,
            notes=[*(monitor.notes() if monitor else ()), *self._notes],
            trust=monitor.view_statuses(self._views) if monitor else {},
        )
        return replace(result, event_log=list(monitor.log.entries)) if monitor else result

    def _load_policy(self) -> Runner | None:
        """Build the policy for one camera, since what it needs decides how the run is scored."""
        site = self.site if self.site.cameras else paper_scene(cameras=1)
        try:
            return try_policy(self.options.policy, site, self.options.rounds_a_second)
        except (Exception, SystemExit) as error:  # a user's policy may fail in any way, or be missing on this host
            cause = short_line(mask_urls(str(error)))
            self._notes.append(f"the world node cannot load the policy, and assumes that it is no tour: {cause}")
            return None

    def _start_measuring_ages(self) -> None:
        robots_move = bool(self.options.rate) and any(camera.is_mobile for camera in self.site.cameras)
        meter = StalenessMeter(self.site, self.options.rounds_a_second, robots_move=robots_move)
        if not len(meter.points):
            self._notes.append("ages were not measured, since no camera of this site file can see any ground")
            self.get_logger().warning(self._notes[-1])
            return
        self._notes += meter.notes()
        self._board.staleness = meter
        self._staleness = StalenessPublisher(self, self.fleet, meter)

    def _notes_on_policy(self) -> list[str]:
        """Warn if nobody has told this node the policy's name, which cameras do not publish."""
        policy = self.options.policy
        # A launch or `run` says whether it was named. Otherwise, the default counts as not named.
        option = _ASSUMES_POLICY._replace(default=policy == Options.policy)
        if not declare(self, "assumes_policy", option):
            return []
        remedy = "give the world node theirs, with --policy or policy:="
        return [f"the policy's name, {policy}, is assumed, and the cameras may run another; {remedy}"]

    def _log_progress(self) -> None:
        horizon = self.options.horizon
        # A run with no end may last for months, so it logs ever more rarely.
        period = 1.0 if horizon else min(_LONGEST_LOG_PERIOD, 1 + (time.monotonic() - self._started) / 10)
        if self.rounds in (1, horizon) or time.monotonic() - self._last_logged > period:
            self._last_logged = time.monotonic()
            count = f"{self.rounds}/{horizon}" if horizon else self.rounds
            covered = f"{percent(self._board.coverage)} covered by {len(self._views)} cameras"
            self.get_logger().info(f"round {count}: {covered}{self._further_figures()}")

    def _show(self) -> None:
        if not self.rounds:
            return
        header = Header(stamp=self.get_clock().now().to_msg(), frame_id=self.options.frame)
        if self._grid:  # even with no subscriber, since a later one gets the last message
            grid = self._grid.message(self._views.values())
            grid.header = header
            self._grid_publisher.publish(grid)
        if self._staleness:
            self._staleness.publish_grid(header)
        if self._marker_publisher.get_subscription_count():
            listening = {name: neighbors.listening for name, neighbors in self._neighbors.items()}
            caption = f"round {self.rounds}: {percent(self._board.coverage)}{self._further_figures()}"
            targets = self._board.following.latest if self._board.following else None
            self._marker_publisher.publish(self._markers.build(self._views, listening, caption, targets))

    def _further_figures(self) -> str:
        if self._board.following:
            return f"; {self._board.following.so_far}"
        return self._staleness.summary() if self._staleness else ""

    def _expects_all_cameras(self) -> bool:
        """Return whether the site's cameras have had time to start."""
        return bool(self.rounds) and self.now() > start_up_time(self.options.timeout)

    def _health(self) -> Health:
        health = Health(WORLD, values={"coverage": round(self._board.coverage, 6), "cameras": len(self._views)})
        silent = [camera.id for camera in self.site.cameras if camera.id not in self._views]
        if silent and self._expects_all_cameras():
            health.problem(ERROR, f"nothing heard from {len(silent)} cameras: {listed(silent, most=30)}")
        if self.monitor:
            # `status` and `hold` wait for the expected cameras, and not for the silent ones.
            starting, lost = ([], silent) if self._expects_all_cameras() else (silent, [])
            health.values |= {"expected": ",".join([*self._views, *starting]), "silent": ",".join(lost)}
            self.monitor.report(health)
            report_wrong_types(self, dict(self.get_topic_names_and_types()), health)
        if self._staleness:
            self._staleness.report(health)
        following = self._board.following
        if following and following.so_far.in_view is not None:
            health.values["targets_in_view"] = round(following.so_far.in_view, 4)
        self.round_clock.report(health)
        self.guard.report(health)
        return health


def _footprints_of(views: Mapping[str, View]) -> list[Footprint]:
    return [view.footprint for view in views.values()]
