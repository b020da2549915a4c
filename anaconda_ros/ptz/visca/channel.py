"""The conversation with one camera: which reply answers which request, and when to ask again."""

import time
from collections import deque
from collections.abc import Callable

from anaconda_ros.ptz.driver import DeviceError
from anaconda_ros.ptz.visca import packets
from anaconda_ros.ptz.visca.links import Link
from anaconda_ros.ptz.visca.packets import Reply

_SENDS = 3  # of one request over UDP, within its deadline
_MOMENT = 0.2  # [s] the longest wait for a reply that may never come, and between tries at a busy camera
_BACKLOG = 256  # messages cleared away before a request
_BAD_SEQUENCE = Reply("error", 0, packets.BAD_SEQUENCE)
_RESET_DONE = Reply("done", 0, packets.RESET)
_CAUSES = {
    packets.SYNTAX: "it does not know the request (syntax error)",
    packets.BUFFER_FULL: "its command buffers are full",
    packets.NOT_EXECUTABLE: "not executable now; it may be in standby, starting, or showing its menu",
}


class Refused(DeviceError):
    """The camera answered with an error code."""

    def __init__(self, code: int) -> None:
        super().__init__(f"the camera refused: {_CAUSES.get(code, f'error {code:02X}')}")
        self.code = code


class Unanswered(DeviceError):
    """Nothing came in time that answers the request."""


class Channel:
    """One request at a time, each within `timeout`. Errors of the link pass through as OSError."""

    def __init__(self, link: Link, address: int, timeout: float, datagrams: bool, sony: bool) -> None:
        self.link, self._address, self._timeout = link, address, timeout
        self._sends, self._sony = _SENDS if datagrams else 1, sony
        self._moment = min(_MOMENT, timeout / 5)
        self._sequence = 0
        self._running: set[int] = set()  # the camera's buffers that hold commands of ours
        self._replies: deque[tuple[Reply, bool]] = deque()  # and whether each may concern the latest request

    def start(self) -> None:
        """Agree on the sequence number, where there is one."""
        if self._sony:
            self._reset(time.monotonic() + self._timeout)

    def ask(self, body: bytes, nibbles: int) -> bytes:
        """The answer to an inquiry. Answers name no question, so they are told apart by their length."""
        others: set[int] = set()

        def fits(reply: Reply) -> bool:
            if reply.kind == "answer":
                others.add(len(reply.data))
            return reply.kind == "answer" and len(reply.data) == nibbles

        try:
            return self._exchange(packets.INQUIRY, body, fits, time.monotonic() + self._timeout).data
        except Unanswered:
            if body == packets.ASK_POSITION and others & {8, 9, 10}:
                found = max(others & {8, 9, 10})
                raise DeviceError(
                    f"the camera's position has {found} nibbles, not {nibbles}; check model and pan_nibbles"
                ) from None
            raise

    def command(self, body: bytes, urgent: bool = False) -> None:
        """Return once the camera has accepted it. If `urgent`, earlier commands that stand in its way are cancelled."""
        deadline = time.monotonic() + self._timeout
        while True:
            try:
                self._exchange(packets.COMMAND, body, lambda reply: reply.kind == "accepted", deadline)
                return
            except Refused as refusal:
                full = refusal.code == packets.BUFFER_FULL
                blocked = urgent and self._running and (full or refusal.code == packets.NOT_EXECUTABLE)
                if not (full or blocked) or time.monotonic() + 2 * self._moment > deadline:
                    raise
                if blocked:
                    self.cancel()
                time.sleep(self._moment)  # Sony asks for this much after a cancellation

    def cancel(self, everyone: bool = False) -> None:
        """Abandon our running commands, or those of any controller. Not every camera can, so a refusal is no error."""
        self._clear()
        for socket in (1, 2) if everyone else sorted(self._running & {1, 2}):
            self._send(packets.COMMAND, packets.cancel(socket))
            until = time.monotonic() + self._moment
            while (found := self._next(until)) and not (found[0].kind == "error" and found[0].socket in (0, socket)):
                pass
        self._running.clear()

    def _exchange(self, kind: int, body: bytes, fits: Callable[[Reply], bool], deadline: float) -> Reply:
        self._clear()
        doubt: Reply | None = None  # an error that may belong to an earlier command
        lost = False
        sends = resets = 0
        while sends < self._sends and (now := time.monotonic()) < deadline:
            # A repeated command keeps its number, by which a Sony knows not to carry it out twice.
            self._send(kind, body, again=lost and kind == packets.COMMAND)
            until = now + (deadline - now) / (self._sends - sends)
            done: Reply | None = None
            while found := self._next(until):
                reply, current = found
                if fits(reply) or reply == _BAD_SEQUENCE:
                    break
                if reply.kind == "error" and reply.data[0] not in (packets.CANCELLED, packets.NO_SOCKET):
                    if current:
                        raise Refused(reply.data[0])
                    doubt = reply
                elif reply.kind == "done" and current and kind == packets.COMMAND and not reply.data:
                    # The acceptance was lost or left out, unless this is a stray and the real reply follows.
                    done, until = reply, min(until, time.monotonic() + self._moment)
            if found is None:
                if done:
                    return done
                sends, lost = sends + 1, True
                if self._sony and kind == packets.INQUIRY and sends == self._sends - 1:
                    self._reset(deadline)  # after a reboot, some ignore the old numbers in silence
            elif found[0] != _BAD_SEQUENCE or (lost and kind == packets.COMMAND):
                return found[0]  # to object to a repeat, it must have had the original
            elif resets == _SENDS:
                raise DeviceError("the camera rejects every sequence number; is another controller using it?")
            else:
                self._reset(deadline)
                resets, lost = resets + 1, False
        if doubt and kind == packets.COMMAND:
            raise Refused(doubt.data[0])
        warning = f"; {self.link.warning}" if self.link.warning else ""
        raise Unanswered(f"no valid VISCA reply within {self._timeout:g} s{warning}")

    def _send(self, kind: int, body: bytes, again: bool = False) -> None:
        data = packets.packet(self._address, body)
        if self._sony:
            self._sequence = (self._sequence + (not again)) % 2**32
            data = packets.wrap(kind, self._sequence, data)
        self.link.send(data)

    def _reset(self, deadline: float) -> None:
        """Cameras that keep no count need not answer."""
        self._sequence = 0
        self.link.send(packets.wrap(packets.CONTROL, 0, packets.RESET))
        until = min(deadline, time.monotonic() + self._moment)
        while (found := self._next(until)) and found[0] != _RESET_DONE:
            pass

    def _clear(self) -> None:
        """What came before a request cannot answer it."""
        for _ in range(_BACKLOG):
            if (message := self.link.receive(0.0)) is None:
                break
            self._take(message)
        self._replies.clear()

    def _next(self, deadline: float) -> tuple[Reply, bool] | None:
        while not self._replies:
            if time.monotonic() >= deadline or (message := self.link.receive(deadline)) is None:
                return None
            self._take(message)
        return self._replies.popleft()

    def _take(self, message: bytes) -> None:
        """Queue the replies in a message, and keep count of the camera's buffers."""
        recent = True
        if self._sony:
            kind, sequence, message = packets.unwrap(message) or (0, 0, b"")
            if kind in (packets.CONTROL, packets.CONTROL_REPLY):
                self._replies.extend((r, True) for r in (_BAD_SEQUENCE, _RESET_DONE) if r.data == message)
            if kind != packets.REPLY:
                return
            recent = sequence in (0, 1, self._sequence)  # some cameras give every reply the same number
        for packet in packets.split(message)[0]:
            if reply := packets.parse_reply(packet, self._address):
                earlier = reply.socket in self._running
                if reply.kind != "accepted":
                    self._running.discard(reply.socket)
                elif reply.socket:
                    self._running.add(reply.socket)
                if recent:
                    self._replies.append((reply, not earlier))
