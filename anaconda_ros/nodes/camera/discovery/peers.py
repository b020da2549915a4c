"""The cameras that are known to be in range, and when each was last heard. No ROS and no clock in here."""

import math
from collections import deque
from dataclasses import dataclass

from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.messages.checks import MalformedError
from anaconda_ros.policies.team import Position
from anaconda_ros.site.ids import is_id

MAX_CANDIDATES = 256
_DROPOUTS_KEPT, _DROPOUTS_TO_WARN = 32, 3
_SAME_PLACE = 0.1  # [m]
_DUPLICATE_PERIODS = 3  # a new session this soon after the old one's announcement is a second camera, not a restart


@dataclass
class _Peer:
    position: Position
    last_heard: float  # [s] of any sign of life
    last_announced: float = -math.inf
    session: int | None = None  # None for one that only the site file names
    last_action: float = -math.inf
    epoch: int = 0
    changed: bool = False  # since the policy was last told


class Peers:
    """A camera's table of candidates. Those from the site file are a first guess, and time out like any other."""

    def __init__(self, agent: Agent, period: float, now: float) -> None:
        """`period` is the time between two announcements of one camera."""
        self.position = agent.camera.position  # our own; on a robot, it is more recent than the policy's
        self.last_full = -math.inf  # when a camera was last ignored because the table was full
        self.last_dropout = "", -math.inf  # the latest camera that keeps timing out while it sends actions, and when
        self._dropouts: deque[tuple[str, Position]] = deque(maxlen=_DROPOUTS_KEPT)
        self._agent, self._period = agent, period
        self._in_site_file = agent.candidates
        self._peers = {name: _Peer(position, now) for name, position in agent.candidates.items()}

    def announced(self, name: str, position: Position, *, session: int, epoch: int, now: float) -> None:
        """Record an announcement. Raises MalformedError."""
        peer = self._peers.get(name) or self._admit(name, position, now)
        if peer is None:
            return
        if peer.session not in (None, session):
            if now - peer.last_announced < _DUPLICATE_PERIODS * self._period:
                return
            peer.epoch, peer.changed = epoch, True  # it has restarted, and counts from 0 again
        peer.position, peer.session = position, session
        peer.last_heard = peer.last_announced = now
        self.heard_from(name, epoch, now)

    def heard_from(self, name: str, epoch: int, now: float) -> None:
        """Record that a neighbour's action has arrived."""
        peer = self._peers.get(name)
        if peer is None:
            return
        peer.last_action = now
        # An action says nothing of where its sender is. One that has left our cells still sends actions, so they are a
        # sign of life only from a camera that the site file places, and that has never announced itself.
        if peer.session is None:
            peer.last_heard = now
        if epoch > peer.epoch:
            peer.epoch, peer.changed = epoch, True

    def misplaced(self) -> dict[str, float]:
        """Return the candidates that are not where our site file puts them, each with the distance in metres."""
        known = self._peers.keys() & self._in_site_file.keys()
        distances = {name: math.dist(self._peers[name].position, self._in_site_file[name]) for name in sorted(known)}
        return {name: distance for name, distance in distances.items() if distance > _SAME_PLACE}

    def restart_timeouts(self, now: float) -> None:
        """Count everyone's silence from now."""
        for peer in self._peers.values():
            peer.last_heard = now

    def drop_lost(self, since: float) -> list[str]:
        """Drop those that are out of range, or were last heard before then, and return their ids."""
        peers = self._peers.items()
        lost = [name for name, peer in peers if peer.last_heard < since or not self._in_range(peer.position)]
        for name in lost:
            peer = self._peers.pop(name)
            if peer.last_heard < since < peer.last_action - self._period:
                self._note_dropout(name, peer)
        return lost

    def update_agent(self) -> None:
        """Tell the policy what has changed. Call it between rounds."""
        self.position = self._agent.camera.position
        self.drop_lost(since=-math.inf)
        positions = {name: peer.position for name, peer in self._peers.items()}
        changed = {name for name, peer in self._peers.items() if peer.changed}
        self._agent.set_candidates(positions, changed)
        for name in changed:
            self._peers[name].changed = False

    def _note_dropout(self, name: str, peer: _Peer) -> None:
        """Count a timeout of a camera whose actions still arrive. Once, it has left; often at one place, it has not."""
        self._dropouts.append((name, peer.position))
        if self._dropouts.count((name, peer.position)) >= _DROPOUTS_TO_WARN:
            self.last_dropout = name, peer.last_action

    def _admit(self, name: str, position: Position, now: float) -> _Peer | None:
        if not self._in_range(position):
            return None
        if not is_id(name):
            raise MalformedError("an id that is not a valid ROS name")
        if len(self._peers) >= MAX_CANDIDATES:
            self.last_full = now
            return None
        self._peers[name] = _Peer(position, now, changed=True)
        return self._peers[name]

    def _in_range(self, position: Position) -> bool:
        return math.dist(self.position, position) <= self._agent.camera.range
