"""What a VISCA test camera does with a command or an inquiry. Bodies are hexadecimal text."""

import re
from typing import NamedTuple

from anaconda_ros.ptz import Position

from support.devices.head import Head


class Kind(NamedTuple):
    steps_right: float  # a degree
    steps_up: float
    pan_digits: int
    lowest_tilt: float
    one_speed: bool


KINDS = {
    "ptzoptics": Kind(steps_right=14.4, steps_up=14.4, pan_digits=4, lowest_tilt=-30, one_speed=False),
    "srg-x400": Kind(steps_right=51.2, steps_up=51.2, pan_digits=4, lowest_tilt=-20, one_speed=True),
    "brc-x1000": Kind(steps_right=-235.9, steps_up=235.9, pan_digits=5, lowest_tilt=-30, one_speed=True),
}


class ViscaCommands:
    """It always has two command buffers, and refuses speed 0 even in Stop."""

    def __init__(self, model, speed, faults):
        self.model = model
        self.faults = faults
        self.mechanism = Head(speed)
        self.moves = []  # accepted pan-tilt moves, as Positions
        self.zooms = []
        self.stops = 0
        self.presets = {1: Position(45.0, 10.0)}
        self._goal = Position(0.0, 0.0)
        self._buffers = {}  # number: the axes that it waits for, and how to reply

    def _complete(self):
        now = self.mechanism.position()
        for number, (axes, reply) in list(self._buffers.items()):
            if all(getattr(now, axis) == getattr(self._goal, axis) for axis in axes):
                del self._buffers[number]
                reply(f"6{number}41" if self.faults.late_failures else f"5{number}")

    def _obey(self, body, reply):
        faults = self.faults
        self._complete()
        if body.startswith("09"):
            if answer := self._answer(body):
                reply(answer)
        elif body in ("21", "22") and not faults.no_cancel:
            running = self._buffers.pop(int(body[1]), None)
            if running:
                self._halt(running[0])
            reply(f"6{body[1]}{'04' if running else '05'}")
        elif (command := self._understand(body)) is None:
            reply("6002")
        elif faults.buffer_full or len(self._buffers) == 2:
            faults.buffer_full = max(0, faults.buffer_full - 1)
            reply("6003")
        else:
            number, (axes, act) = min({1, 2} - set(self._buffers)), command
            clash = faults.one_move and any(set(axes) & set(other) for other, _ in self._buffers.values())
            if faults.not_executable or faults.standby or clash or act is None:
                return reply(f"6{number}41")
            act()
            if faults.no_ack:
                return reply(f"5{number}")
            self._buffers[number] = axes, reply
            if faults.lose_replies:
                faults.lose_replies -= 1
            else:
                reply(f"4{number}")

    def _answer(self, body):
        right, up, digits, _, _ = KINDS[self.model]
        now = self.mechanism.position()
        if self.faults.standby:
            return "6041"
        if body == "090612" and self.faults.deaf_to_position:
            return None
        if body == "090612" and not self.faults.no_position:
            return "50" + _spread(now.pan * right, digits) + _spread(now.tilt * up, 4)
        if body == "090447" and self.faults.zoom != "refused":
            return "50" + _spread(now.zoom * 16384, 4) if self.faults.zoom == "works" else None
        return "6002"

    def _understand(self, body):
        """The axes that a command occupies, and its effect, which is None if it is not executable."""
        right, up, digits, lowest, one_speed = KINDS[self.model]
        speed = "(?:0[1-9a-f]|1[0-8])"
        if match := re.fullmatch(f"010602{speed}{'00' if one_speed else speed}((?:0.){{{digits}}})((?:0.){{4}})", body):
            pan, tilt = _gather(match[1]) / right, _gather(match[2]) / up
            reachable = abs(pan) <= 170.01 and lowest - 0.01 <= tilt <= 90.01
            return ("pan", "tilt"), (lambda: self._turn(pan, tilt)) if reachable else None
        if match := re.fullmatch(f"010603{speed}{'00' if one_speed else speed}((?:0.){{{digits}}})((?:0.){{4}})", body):
            step = Position(_gather(match[1]) / right, _gather(match[2]) / up)
            return (), lambda: self.faults.stuck or self.mechanism.move_by(step)
        if re.fullmatch(f"010601{speed}{speed}0303", body):
            return (), self._stop
        if match := re.fullmatch(f"010601({speed})({speed})0([123])0([123])", body):
            rightwards, upwards = {"1": -1, "2": 1, "3": 0}[match[3]], {"1": 1, "2": -1, "3": 0}[match[4]]
            velocity = Position(rightwards * int(match[1], 16) / 24, upwards * int(match[2], 16) / 20)
            return (), lambda: self.faults.stuck or self.mechanism.run(velocity)
        if match := re.fullmatch("01043f01(..)", body):
            return (), lambda: self.presets.update({int(match[1], 16): self.mechanism.position()})
        if match := re.fullmatch("01043f02(..)", body):
            preset = self.presets.get(int(match[1], 16))
            return ("pan", "tilt"), preset and (lambda: self._turn(preset.pan, preset.tilt))
        if self.faults.zoom == "works":
            if match := re.fullmatch("010447((?:0.){4})", body):
                return ("zoom",), lambda: self._zoom(_gather(match[1]) / 16384)
            if match := re.fullmatch("010407([23])([0-7])", body):
                velocity = (int(match[2]) + 1) / 8 * (1 if match[1] == "2" else -1)
                return (), lambda: self.mechanism.run(Position(0, 0, velocity))
            if body == "01040700":
                return (), lambda: self._halt(("zoom",))
        return None

    def _turn(self, pan, tilt):
        self._steer(pan=pan, tilt=tilt)
        self.moves.append(Position(pan, tilt, self._goal.zoom))

    def _zoom(self, zoom):
        self._steer(zoom=zoom)
        self.zooms.append(zoom)

    def _stop(self):
        self._halt(("pan", "tilt"))
        self.stops += 1

    def _halt(self, axes):
        self._steer(**{axis: getattr(self.mechanism.position(), axis) for axis in axes})

    def _steer(self, **axes):
        """Axes that no command occupies stay where they are, even if a test has put them there."""
        busy = {axis: getattr(self._goal, axis) for others, _ in self._buffers.values() for axis in others}
        self._goal = (self._goal if self.faults.no_ack else self.mechanism.position())._replace(**busy | axes)
        if not self.faults.stuck:
            self.mechanism.move(self._goal)


def _spread(value, digits):
    return "".join(f"0{digit}" for digit in f"{round(value) % 16**digits:0{digits}x}")


def _gather(text):
    digits = text[1::2]
    return int(digits, 16) - (16 ** len(digits) if digits[0] in "89abcdef" else 0)
