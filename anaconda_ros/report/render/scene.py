"""The data that all files of a report share: the rounds, and the answers about the last round."""

import math
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from anaconda_ros.report.answers.blind_spots import BlindSpot, largest_blind_spots
from anaconda_ros.report.answers.density import Band, density_bands
from anaconda_ros.report.answers.ground import SiteGround, united
from anaconda_ros.report.answers.shares import Amounts, Shares
from anaconda_ros.report.answers.today import Today, todays_views
from anaconda_ros.report.render.values import encodable
from anaconda_ros.report.replay import Frame
from anaconda_ros.report.result import Plan, Result, percent, rounds_of
from anaconda_ros.report.robots import ROBOTS_NOTE
from anaconda_ros.report.waits.figures import Staleness
from anaconda_ros.site import Site
from anaconda_ros.site.footprint import EXCLUDED, NO_GROUND, Shape
from anaconda_ros.site.view import NO_ACTION, View

_SAME_PLACE = 0.001  # [m]


class DrawnObstacle(NamedTuple):
    """An obstacle as the maps show it."""

    outline: Shape
    height: float | None  # [m] None blocks all sight
    is_low: bool  # it is below the highest camera or the subject, so something may be seen over it


class Scene:
    """A result together with its site. Whatever several files of the report need is worked out here, once."""

    def __init__(self, site: Site, result: Result | Plan) -> None:
        self.site = site
        self.result = result
        self.ground = SiteGround(site, _robots_move(site, result))
        self.written = datetime.now().astimezone()
        self.cameras = {camera.id: camera for camera in site.cameras}
        self.notes = list(result.notes)
        if isinstance(result, Result) and result.replay:
            self.frames = result.replay
        else:
            self.frames = [_frame_of_aims(site, result)]
            missing = [name for name in result.aims if name not in self.last_views]
            if missing:
                self.notes.append(f"not shown, since the site lacks the camera or its action: {', '.join(missing)}")
        if self.ground.robots:
            self.notes.append(ROBOTS_NOTE)
        if isinstance(result, Result) and result.trail and result.trail.first_round and result.staleness:
            since = result.staleness.seconds_text(result.trail.first_round)
            self.notes.append(f"the map of time unseen lacks the views before {since}; the figures include them")
        excluded = [name for name, view in self.last_views.items() if view.footprint is EXCLUDED]
        if excluded:
            self.notes.append(f"not counted, since they would show a private zone: {', '.join(excluded)}")

    @property
    def last_views(self) -> dict[str, View]:
        """The cameras that were there in the last round, by id."""
        return self.frames[-1].cameras

    @property
    def title(self) -> str:
        """The outcome in a line."""
        result = self.result
        if isinstance(result, Plan):
            return f"plan: {percent(result.coverage)} covered, of at most {percent(result.upper_bound)}"
        outcome = f"{percent(result.coverage[-1])} covered" if result.coverage else "no round was completed"
        if result.following:
            outcome = str(result.following)
        elif result.staleness:
            outcome = _outcome_of_a_tour(result.staleness, rounds_of(result))
        if broken := len(result.staleness.broken_zones if result.staleness else ()):
            outcome += "; 1 limit broken" if broken == 1 else f"; {broken:,} limits broken"
        return f"{encodable(result.policy)}: {outcome}"

    @property
    def date(self) -> str:
        """When the report was written, in local time."""
        return self.written.strftime("%Y-%m-%d %H:%M %Z")

    @property
    def keeps_moving(self) -> bool:
        """Whether the cameras tour or follow, so that their last aims are no more important than any others."""
        return isinstance(self.result, Result) and (self.result.staleness is not None or self.result.targets_followed)

    @property
    def staleness(self) -> Staleness | None:
        """How long ground went unseen, if that is a score of this run."""
        return self.result.staleness if isinstance(self.result, Result) and self.result.is_about_ages else None

    @property
    def broken_zones(self) -> set[int]:
        """The indices of the site's zones that waited longer than their limits."""
        with_limits = [index for index, zone in enumerate(self.site.zones) if zone.max_wait]
        waits = self.staleness.zones if self.staleness else []
        return {index for index, wait in zip(with_limits, waits, strict=False) if wait.is_broken}

    @property
    def warnings(self) -> list[str]:
        """The site's warnings, except those about the places of robots, which the run did not use."""
        return [line for line in self.site.warnings() if line.partition(" ")[0] not in self.ground.robots]

    @cached_property
    def obstacles(self) -> list[DrawnObstacle]:
        """The site's obstacles, each with its height."""
        site = self.site
        heights = site.obstacle_heights or [None] * len(site.obstacles)
        highest = max([site.subject_height, *(camera.fov.eye_height for camera in site.cameras)])
        return [
            DrawnObstacle(outline, height, is_low=height is not None and height < highest)
            for outline, height in zip(site.obstacles, heights, strict=True)
        ]

    @cached_property
    def seen(self) -> Shape:
        """All that the cameras see in the last round, whether it counts or not."""
        return united([view.footprint.shape for view in self.last_views.values()])

    @cached_property
    def today(self) -> dict[str, Today]:
        """What each of the site's cameras sees today, by id."""
        today = todays_views(self.ground)
        for name in self.ground.robots:  # a robot has no aim of today, so it counts the same on both sides
            today[name] = Today("robot", self.last_views[name].footprint if name in self.last_views else NO_GROUND)
        return today

    @cached_property
    def shares(self) -> Shares:
        """The measure of the last round against today's aims."""
        seen_today = united([view.footprint.shape for view in self.today.values()])
        return Shares(self.ground, self.seen, seen_today)

    @cached_property
    def amounts(self) -> Amounts:
        """The unweighted amounts of the ground that counts."""
        return self.shares.of_site()

    @cached_property
    def blind_spots(self) -> list[BlindSpot]:
        """The largest blind spots of the last round."""
        return largest_blind_spots(self.ground, self.seen)

    @cached_property
    def bands(self) -> list[Band]:
        """The pixel densities of the last round; none without a lens."""
        return density_bands(self.ground, self.last_views)


def _robots_move(site: Site, result: Result | Plan) -> bool:
    """Return whether the cameras on robots followed their robots' poses, as they do in a free-running fleet."""
    if isinstance(result, Plan) or result.accounts:  # only a simulation has accounts
        return False
    if result.staleness:
        return result.staleness.robots_move
    places = {camera.id: camera.position for camera in site.cameras if camera.is_mobile}
    return any(
        name in frame.cameras and math.dist(frame.cameras[name].position, place) > _SAME_PLACE
        for frame in result.replay
        for name, place in places.items()
    )


def _outcome_of_a_tour(staleness: Staleness, rounds: int) -> str:
    mean = f"mean age {staleness.seconds_text(staleness.mean_age)}"
    if staleness.longest_wait >= rounds:  # results from earlier releases do not say how much
        return f"{mean}, {staleness.never_seen or 'some ground'} never seen"
    return f"{mean}, longest wait {staleness.seconds_text(staleness.longest_wait)}"


def _frame_of_aims(site: Site, result: Result | Plan) -> Frame:
    """Rebuild the last round of a result that has no replay, with the cameras where the site puts them."""
    neighbors = result.neighbors if isinstance(result, Result) else {}
    last_round = rounds_of(result) - 1 if isinstance(result, Result) else 0
    views = {}
    for camera, own in zip(site.cameras, site.actions, strict=True):
        action = result.aims.get(camera.id)
        if action is None or action >= len(own):
            continue
        heard = tuple(neighbors.get(camera.id, ()))
        if action <= NO_ACTION:
            views[camera.id] = View(position=camera.position, heard=heard)
        else:
            aim = None if own[action] is EXCLUDED else camera.aims[action]  # never tell an installer to aim there
            views[camera.id] = View(camera.position, action, aim, own[action], heard)
    return Frame(last_round, views)
