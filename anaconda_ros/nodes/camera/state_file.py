"""What a camera remembers across a restart: its hold, its look order and its motor's recent moves. No ROS in here."""

import contextlib
import hashlib
import json
import os
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from anaconda_ros.errors import InputError
from anaconda_ros.files import read_text, write_atomic
from anaconda_ros.nodes.health import WARN, Health
from anaconda_ros.nodes.options import Options
from anaconda_ros.ptz import Position
from anaconda_ros.ptz.masking import split_url
from anaconda_ros.ptz.motion.attempt import Goal
from anaconda_ros.ptz.motor_status import MotorRecord
from anaconda_ros.site import Camera

VERSION = 1
STATE_HOME = "XDG_STATE_HOME"
_MAX_BYTES = 2**20
_DAMAGE_WARNS_FOR = 600.0  # [s]
_SCHEMA = Path(__file__).with_name("state_file.schema.json")


class SavedLook(NamedTuple):
    """A look order: its place in metres, and its end in Unix time."""

    x: float
    y: float
    until: float


class SavedState(NamedTuple):
    """The content of a state file. Times are Unix times, since no other clock outlasts a reboot."""

    held: bool = False
    fleet_held: bool | None = None  # the latest order to all cameras, if there was one
    look: SavedLook | None = None
    motor: MotorRecord = MotorRecord()


def state_path(camera: Camera, options: Options, fleet: str) -> Path:
    """Return the path of a camera's state file. Real devices and simulations have separate folders."""
    url = camera.device.url if camera.device else ""
    address = split_url(url).rest.partition("?")[0].rstrip("/").lower()
    is_real = options.devices == "real" and not url.lower().startswith("sim:")
    # A device is known by its address, whichever site file and options it is started with.
    where = [address]
    if not (is_real and address):
        site = os.path.abspath(options.site) if options.site else ""
        where = [options.devices, site, os.environ.get("ROS_DOMAIN_ID") or "0", fleet]
    digest = hashlib.sha256(json.dumps(where).encode()).hexdigest()[:12]
    return _state_folder() / ("cameras" if is_real else "simulated") / f"{camera.id}-{digest}.json"


def _state_folder() -> Path:
    if os.path.isabs(home := os.environ.get(STATE_HOME, "")):
        return Path(home, "anaconda_ros")
    if of_service := os.environ.get("STATE_DIRECTORY"):  # set by systemd, whose users may have no home folder
        return Path(of_service.partition(":")[0])
    return Path(os.path.expanduser("~/.local/state/anaconda_ros"))


class StateFile:
    """One camera's state file. Any thread may `update` it. No trouble with the file stops the camera."""

    def __init__(self, path: Path, warn: Callable[[str], None], clock: Callable[[], float] = time.time) -> None:
        self.path, self._warn, self._clock = path, warn, clock
        self._lock = threading.Lock()
        self._write_problem = ""
        self._damage, self._damage_time = "", clock()
        self.state = SavedState()
        if os.path.lexists(path):
            try:
                self.state = _read(path)
            except InputError as error:
                self._set_aside(error)

    @property
    def is_saved(self) -> bool:
        """Whether the latest change has reached the file."""
        return not self._write_problem

    def update(self, **changes: Any) -> None:
        """Change these fields of `state`, and write the file if that is news."""
        with self._lock:
            before, self.state = self.state, self.state._replace(**changes)
            if self.state != before or self._write_problem:
                self._write()

    def motor_record(self, motor_now: float) -> MotorRecord:
        """Return the motor's record on a clock that now reads `motor_now`."""
        now, record = self._clock(), self.state.motor
        # A host without a battery may wake up in the past. Its moves then count as just made, and expire in an hour.
        moves = tuple(min(move, now) for move in record.moves)
        return record._replace(moves=moves).shifted(motor_now - now)

    def save_motor_record(self, record: MotorRecord, motor_now: float) -> None:
        """Save a record whose times are on a clock that now reads `motor_now`."""
        self.update(motor=record.shifted(self._clock() - motor_now))

    def report(self, health: Health) -> None:
        """Add to the camera's diagnostics, after trying again to write a change that could not be saved."""
        if self._write_problem:
            self.update()
        if self._write_problem:
            health.problem(WARN, self._write_problem)
        if self._damage and self._clock() - self._damage_time < _DAMAGE_WARNS_FOR:
            health.problem(WARN, self._damage)

    def _write(self) -> None:
        state = self.state
        look = state.look and state.look._asdict()
        goal = state.motor.last_sent
        last_sent = {"position": goal.position, "preset": goal.preset} if goal and goal.position else None
        motor = state.motor._asdict() | {"last_sent": last_sent}
        content = {"version": VERSION, **state._asdict(), "look": look, "motor": motor}
        try:
            with contextlib.suppress(OSError):  # writing the file will fail too, and say why
                self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_atomic(self.path, json.dumps(content) + "\n")
            self._write_problem = ""
        except InputError as error:
            problem = f"the state file {error}; a restart will forget holds, looks and recent moves"
            if not self._write_problem:
                self._warn(problem)
            self._write_problem = problem

    def _set_aside(self, error: InputError) -> None:
        self._damage = f"cannot use the state file {error}; any earlier hold, look and moves are forgotten"
        kept = self.path.with_suffix(".damaged")
        with contextlib.suppress(OSError):
            self.path.replace(kept)
            self._damage += f", and the file is kept as {kept.name}"
        self._warn(self._damage)


def _read(path: Path) -> SavedState:
    import jsonschema  # slow to import, and most simulated cameras have no state file

    if not os.path.isfile(path):
        raise InputError(f"{path}: not a regular file")
    text = read_text(path, _MAX_BYTES)
    try:
        content = json.loads(text, parse_constant=str)  # NaN becomes text, which the schema rejects
    except (ValueError, RecursionError):
        raise InputError(f"{path}: damaged, and not JSON") from None
    version = content.get("version") if isinstance(content, dict) else None
    if type(version) is int and version > VERSION:
        raise InputError(f"{path}: has version {version}, which is newer than this program reads ({VERSION})")
    try:
        jsonschema.validate(content, json.loads(_SCHEMA.read_text(encoding="utf-8")))
    except jsonschema.ValidationError as error:
        place = ".".join(map(str, error.absolute_path)) or "its content"
        raise InputError(f"{path}: damaged; {place} is not valid") from None
    look, motor = content["look"], content["motor"]
    last_sent = motor["last_sent"] and Goal(Position(*motor["last_sent"]["position"]), motor["last_sent"]["preset"])
    return SavedState(
        held=content["held"],
        fleet_held=content["fleet_held"],
        look=look and SavedLook(**look),
        motor=MotorRecord(**motor | {"moves": tuple(motor["moves"]), "last_sent": last_sent}),
    )
