"""A VISCA camera on a loopback socket or a pseudo-terminal. It shares no packet code with the driver."""

import contextlib
import os
import re
import select
import socket
import threading
import time
import tty
from dataclasses import dataclass

from anaconda_ros.ptz import Position
from anaconda_ros.ptz.simulated import Mechanism

# Steps a degree to the right, steps a degree upwards, hex digits of pan, the lowest tilt, and whether it has one speed.
KINDS = {
    "ptzoptics": (14.4, 14.4, 4, -30, False),
    "srg-x400": (51.2, 51.2, 4, -20, True),
    "brc-x1000": (-235.9, 235.9, 5, -30, True),
}


@dataclass
class Faults:
    """Each is a keyword of FakeVisca, and can be changed later through its `faults`."""

    sequence_one: bool = False  # every reply has sequence number 1
    reply_port: int = 0  # replies go there, whatever port sent
    other_source_port: bool = False  # replies come from a port that it does not listen on
    ignores_reset: bool = False  # it keeps no count, and does not answer RESET
    quiet_sequence: bool = False  # a wrong number gets no reply, not an error
    buffer_full: int = 0  # for this many commands
    not_executable: bool = False  # for all commands
    standby: bool = False  # and for inquiries too
    one_move: bool = False  # a move during a move is not executable
    no_cancel: bool = False
    no_ack: bool = False  # commands get only their completion, at once
    late_completions: bool = False  # held back until just before the next reply
    late_failures: bool = False  # the same, but as "not executable"
    zoom: str = "works"  # or "refused", or "silent"
    no_position: bool = False
    stuck: bool = False  # it accepts moves, and stays where it is
    unnumbered: bool = False  # deaf until Address Set
    silent: bool = False
    lose_requests: int = 0
    lose_replies: int = 0  # to this many commands
    delay: float = 0.0  # [s] before each reply
    partial: bool = False  # replies come byte by byte
    truncated: bool = False  # and without their ends
    stray: bool = False  # other messages come before each reply
    oversized: bool = False  # so do thousands of bytes of noise
    malformed: bool = False  # nothing but bad replies
    babble: bool = False  # completions without pause, and no answers


class FakeVisca:
    """`link` is tcp, udp, sony or serial. It always has two command buffers, and refuses speed 0 even in Stop."""

    def __init__(self, link="tcp", speed=600.0, model="ptzoptics", host="127.0.0.1", addresses=(1,), **faults):
        assert link in ("tcp", "udp", "sony", "serial") and host.startswith("127.")
        self.link, self.model, self.host, self.addresses = link, model, host, addresses
        self.faults = Faults(**faults)
        self.mechanism = Mechanism(speed)
        self.moves = []  # accepted pan-tilt moves, as Positions
        self.zooms = []
        self.stops = self.resets = 0
        self.requests = []  # every packet or datagram, as it came
        self.senders = set()
        self.presets = {1: Position(45.0, 10.0)}
        self._goal = Position(0.0, 0.0)
        self._buffers = {}  # number: the axes that it waits for, and how to reply
        self._outbox = []  # when, how and what
        self._streams = {}  # descriptor: unfinished input
        self._clients = {}
        self._last_sequence = None  # None until the first RESET after a boot
        self._plugged, self._ending, self._lock = True, False, threading.Lock()

    def __enter__(self):
        self._owned = contextlib.ExitStack()
        query = f"?model={self.model}"
        if self.link == "serial":
            self._master, slave = os.openpty()
            tty.setraw(slave)
            os.set_blocking(self._master, False)
            self._owned.callback(os.close, self._master)
            self._owned.callback(os.close, slave)
            self._streams[self._master] = b""
            self.url = f"visca+serial://{os.ttyname(slave)}{query}"
        else:
            self.port = 0
            self._bind()
            self.url = f"visca+{'tcp' if self.link == 'tcp' else 'udp'}://{self.host}:{self.port}{query}"
            if self.link == "tcp":
                self._socket.listen()
            else:
                framing = "sony" if self.link == "sony" else "raw"
                self.url += f"&framing={framing}&local_port={self.faults.reply_port}"
                self._other = self._owned.enter_context(socket.socket(type=socket.SOCK_DGRAM))
                self._other.bind((self.host, 0))
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._ending = True
        self._thread.join(10)
        for descriptor in list(self._clients):
            self._hang_up(descriptor)
        self._owned.close()

    def unplug(self):
        """TCP connections end and new ones are refused; the other links fall silent."""
        with self._lock:
            self._plugged = False
            self._outbox.clear()
            self._buffers.clear()
            if self.link == "tcp":
                for descriptor in list(self._clients):
                    self._hang_up(descriptor)
                self._socket.close()
                self._bind()  # but not listening: it keeps the address

    def plug(self):
        """Back at the same address, and as after a reboot: it has forgotten the sequence number."""
        with self._lock:
            self._plugged, self._last_sequence = True, None
            if self.link == "tcp":
                self._socket.listen()

    def _bind(self):
        kind = socket.SOCK_STREAM if self.link == "tcp" else socket.SOCK_DGRAM
        self._socket = self._owned.enter_context(socket.socket(type=kind))
        first = not self.port
        if first:  # before the options, with which two cameras could be given the same port
            self._socket.bind((self.host, 0))
        if self.link == "tcp":
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)  # the old listener may linger in a poll
        if not first:
            self._socket.bind((self.host, self.port))
        self._socket.setblocking(False)
        self.port = self._socket.getsockname()[1]

    def _hang_up(self, descriptor):
        del self._streams[descriptor]
        self._clients.pop(descriptor).close()

    def _serve(self):
        while not self._ending:
            poll = select.poll()
            with self._lock:
                listens = self.link != "serial" and (self._plugged or self.link != "tcp")
                for descriptor in [*self._streams, *([self._socket] if listens else [])]:
                    poll.register(descriptor, select.POLLIN)
            ready = poll.poll(1 if self._outbox else 10)
            with self._lock:
                for descriptor, _ in ready:
                    with contextlib.suppress(OSError):
                        self._read(descriptor)
                if not (self.faults.late_completions or self.faults.late_failures):
                    self._complete()
                self._flush()

    def _flush(self):
        while self._outbox and self._outbox[0][0] <= time.monotonic():
            _, write, data = self._outbox.pop(0)
            with contextlib.suppress(OSError):
                write(data)
            if self.faults.babble and not self._outbox:
                self._outbox.append((0, write, data))
            if self.faults.partial or self.faults.babble:
                return

    def _read(self, descriptor):
        if descriptor in self._streams:
            client, data = self._clients.get(descriptor), b""
            try:
                data = os.read(descriptor, 4096)
            except BlockingIOError:
                return
            except ConnectionError:
                pass
            if client and not data:
                return self._hang_up(descriptor)
            *whole, self._streams[descriptor] = (self._streams[descriptor] + data).split(b"\xff")
            for request in whole:
                self._request(request + b"\xff", client.send if client else lambda out: os.write(descriptor, out))
        elif self.link == "tcp":
            client, _ = self._socket.accept()
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            client.setblocking(False)
            self._clients[client.fileno()], self._streams[client.fileno()] = client, b""
        else:
            data, source = self._socket.recvfrom(4096)
            self.senders.add(source)
            out = self._other if self.faults.other_source_port else self._socket
            self._request(data, lambda reply: out.sendto(reply, (source[0], self.faults.reply_port or source[1])))

    def _request(self, data, write):
        faults = self.faults
        if not self._plugged:
            return
        self.requests.append(data)
        if faults.lose_requests or faults.silent:
            faults.lose_requests = max(0, faults.lose_requests - 1)
            return
        text, number = data.hex(), ""
        if self.link == "sony":
            kind, length, number, text = text[:4], text[4:8], text[8:16], text[16:]
            if not self._sony_header_passes(kind, length, number, text, write):
                return
        if text == "883001ff":
            faults.unnumbered = False
            self._emit(write, number, f"88300{len(self.addresses) + 1}ff")
        match = re.fullmatch("8([1-7])(.+)ff", text)
        if match and int(match[1]) in self.addresses and not faults.unnumbered:
            self._obey(match[2], lambda body: self._reply(write, number, f"{8 + int(match[1]):x}0", body))

    def _sony_header_passes(self, kind, length, number, text, write):
        if not text or int(length, 16) * 2 != len(text):
            return False
        if (kind, text) == ("0200", "01"):
            self.resets, self._last_sequence = self.resets + 1, -1
            if not self.faults.ignores_reset:
                self._emit(write, number, "01", "0201")
        elif kind != ("0110" if text[2:4] == "09" else "0100"):
            self._emit(write, number, "0f02", "0200")
        elif self.faults.ignores_reset or (self._last_sequence is not None and int(number, 16) > self._last_sequence):
            self._last_sequence = int(number, 16)
            return True
        elif not self.faults.quiet_sequence:
            self._emit(write, number, "0f01", "0200")
        return False

    def _reply(self, write, number, header, body):
        faults, text = self.faults, f"{header}{body}ff"
        if faults.stray:  # a network change, another camera's position, and a completion of nobody's command
            for stray in (f"{header}38ff", f"f050{'01' * 8}ff", f"{header}53ff"):
                self._emit(write, number, stray)
        if faults.oversized:
            self._emit(write, number, f"{header}50{'01' * 1500}ff")
        if faults.malformed:
            for bad in (f"{header}50{'7a' * 8}ff", f"{header}5001ff", "ffff", f"{header}ff", f"{header}60ff", "00"):
                self._emit(write, number, bad)
        elif faults.babble:
            self._emit(write, number, f"{header}51ff")
        else:
            self._emit(write, number, text[:-2] if faults.truncated else text)

    def _emit(self, write, number, text, kind="0111"):
        if self.link == "sony":
            text = f"{kind}{len(text) // 2:04x}{'00000001' if self.faults.sequence_one else number}{text}"
        data = bytes.fromhex(text)
        for piece in [bytes([byte]) for byte in data] if self.faults.partial else [data]:
            self._outbox.append((time.monotonic() + self.faults.delay, write, piece))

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
        if re.fullmatch(f"010601{speed}{speed}0303", body):
            return (), self._stop
        if match := re.fullmatch("01043f02(..)", body):
            preset = self.presets.get(int(match[1], 16))
            return ("pan", "tilt"), preset and (lambda: self._turn(preset.pan, preset.tilt))
        if self.faults.zoom == "works":
            if match := re.fullmatch("010447((?:0.){4})", body):
                return ("zoom",), lambda: self._zoom(_gather(match[1]) / 16384)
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
