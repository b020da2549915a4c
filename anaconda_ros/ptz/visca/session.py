"""Matching one camera's VISCA replies to our requests, and retransmitting lost ones.

VISCA has two kinds of request. An *inquiry* gets one answer. A *command* takes one of the camera's two buffers, and
gets two replies that name that buffer: "accepted" at once, and "done" when the motion has ended.

    inquiry ──► answer, or error
    command ──► accepted (buffer 1) ─ ─ ─ seconds later ─ ─ ─► done (buffer 1), or error (buffer 1)
            └─► error

We wait only for "accepted", so the end of an earlier command can arrive in the middle of any later request. And no
reply says what it is a reply to. Three rules sort them out:

1. Whatever arrived before a request was sent cannot answer it.
2. An answer is known by its length.
3. A reply that names a buffer in which an earlier command of ours was running is about that command.

Some IP cameras put a wrong address in their replies. But a gateway to a serial chain passes on the replies of all its
cameras. So we accept another address only if nothing has come from the right one.

Over UDP a request or its reply may be lost, so a request is sent up to three times. Sony's framing adds a header with
a sequence number. A camera rejects a number that it has had, and after a reboot rejects all until it gets RESET.
"""

import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from anaconda_ros.ptz.driver import DeviceError, NoAnswer, Refused
from anaconda_ros.ptz.visca import packets
from anaconda_ros.ptz.visca.links import Link
from anaconda_ros.ptz.visca.packets import ViscaReply

_UDP_SENDS = 3  # of one request, within its deadline
_MOST_RESETS = 3  # in one request
_PAUSE = 0.2  # [s] the longest wait for a reply that may never come, and between tries at a busy camera
_BACKLOG = 256  # messages cleared away before a request
_BUFFERS = (1, 2)
_POSITION_LENGTHS = {8, 9, 10}  # nibbles, at four or five for each of pan and tilt

# Sony's control messages, in the form of replies so that they can wait in the same queue.
_BAD_SEQUENCE = ViscaReply("error", 0, packets.BAD_SEQUENCE)
_RESET_DONE = ViscaReply("done", 0, packets.RESET)

_CAUSES = {
    packets.SYNTAX: "it does not know the request (syntax error)",
    packets.BUFFER_FULL: "its command buffers are full",
    packets.NOT_EXECUTABLE: "not executable now; it may be in standby, starting, or showing its menu",
}


class ErrorReply(Refused):
    """An error code that the camera sent in reply."""

    def __init__(self, code: int) -> None:
        cause = _CAUSES.get(code, f"error {code:02X}")
        super().__init__(f"the camera refused: {cause}")
        self.code = code


class _Received(NamedTuple):
    reply: ViscaReply
    about_earlier_command: bool = False


class ViscaSession:
    """A session with one camera: one request at a time, each within `timeout`. Link errors pass through as OSError."""

    def __init__(self, link: Link, address: int, timeout: float, datagrams: bool, sony: bool) -> None:
        self.link = link
        self.pause = min(_PAUSE, timeout / 5)  # [s]
        self.reply_address: int | None = None  # None until the first reply
        self._address = address
        self._timeout = timeout
        self._most_sends = _UDP_SENDS if datagrams else 1
        self._sony = sony
        self._sequence = 0
        self._busy_buffers: set[int] = set()  # those that hold commands of ours
        self._received: deque[_Received] = deque()
        self._misaddressed: deque[bytes] = deque(maxlen=_BACKLOG)  # packets kept until `reply_address` is known

    def start(self) -> None:
        """Reset the sequence number, if the framing has one."""
        if self._sony:
            self._reset_sequence(time.monotonic() + self._timeout)

    def ask(self, body: bytes, nibbles: int) -> bytes:
        """Send an inquiry, and return its answer, which must have that many nibbles."""
        lengths_seen: set[int] = set()

        def is_the_answer(reply: ViscaReply) -> bool:
            if reply.kind != "answer":
                return False
            lengths_seen.add(len(reply.data))
            return len(reply.data) == nibbles

        try:
            answer = self._exchange(packets.INQUIRY, body, is_the_answer, time.monotonic() + self._timeout)
        except NoAnswer:
            # A position of another length comes from another model than the URL names.
            other_lengths = lengths_seen & _POSITION_LENGTHS
            if body == packets.ASK_POSITION and other_lengths:
                found = max(other_lengths)
                raise DeviceError(
                    f"the camera's position has {found} nibbles, not {nibbles}; check model and pan_nibbles"
                ) from None
            raise
        return answer.data

    def command(self, body: bytes, urgent: bool = False) -> None:
        """Send a command, and return once it is accepted. If `urgent`, cancel earlier commands that block it."""
        deadline = time.monotonic() + self._timeout
        while True:
            try:
                self._exchange(packets.COMMAND, body, lambda reply: reply.kind == "accepted", deadline)
                return
            except ErrorReply as refusal:
                full = refusal.code == packets.BUFFER_FULL
                busy = full or refusal.code == packets.NOT_EXECUTABLE  # some say that of a move during a move
                cancelling_may_help = urgent and busy and bool(self._busy_buffers)
                time_for_another_try = time.monotonic() + 2 * self.pause <= deadline
                if not (full or cancelling_may_help) or not time_for_another_try:
                    raise
                if cancelling_may_help:
                    self.cancel()
                time.sleep(self.pause)  # Sony asks for this much after a cancellation

    def cancel(self, everyone: bool = False) -> None:
        """Cancel our running commands, or with `everyone` any controller's. A camera that cannot is not an error."""
        self._clear_backlog()
        buffers = [buffer for buffer in _BUFFERS if everyone or buffer in self._busy_buffers]
        for buffer in buffers:
            self._send(packets.COMMAND, packets.cancel(buffer))
            self._await_cancellation(buffer)
        self._busy_buffers.clear()

    # One request

    def _exchange(
        self, kind: int, body: bytes, answers_it: Callable[[ViscaReply], bool], deadline: float
    ) -> ViscaReply:
        self._clear_backlog()
        is_command = kind == packets.COMMAND
        doubtful_error: ViscaReply | None = None
        repeating = False  # the last send went unanswered
        sends_left = self._most_sends
        resets_left = _MOST_RESETS

        while sends_left:
            now = time.monotonic()
            if now >= deadline:
                break
            # A repeated command keeps its number, by which a Sony knows not to carry it out twice.
            same_number = repeating and is_command
            self._send(kind, body, same_number)
            reply, error = self._await_reply(is_command, answers_it, until=now + (deadline - now) / sends_left)
            doubtful_error = error or doubtful_error

            if reply is None:
                sends_left -= 1
                repeating = True
                if self._sony and not is_command and sends_left == 1:
                    self._reset_sequence(deadline)  # after a reboot, some ignore the old numbers in silence
            elif reply != _BAD_SEQUENCE:
                return reply
            elif same_number:
                return reply  # to object to a repeat, it must have had the original
            elif resets_left:
                self._reset_sequence(deadline)
                resets_left -= 1
                repeating = False
            else:
                raise DeviceError("the camera rejects every sequence number; is another controller using it?")

        if doubtful_error and is_command:  # nothing else came, so it was about this command after all
            raise ErrorReply(doubtful_error.error_code)
        warning = f"; {self.link.warning}" if self.link.warning else ""
        raise NoAnswer(f"no valid VISCA reply within {self._timeout:g} s{warning}")

    def _await_reply(
        self, is_command: bool, answers_it: Callable[[ViscaReply], bool], until: float
    ) -> tuple[ViscaReply | None, ViscaReply | None]:
        """Return the reply to one send, and any error that seemed to be about an earlier command."""
        doubtful_error = None
        completion = None
        while received := self._receive(until):
            reply, about_earlier_command = received
            if answers_it(reply) or reply == _BAD_SEQUENCE:
                return reply, doubtful_error
            if _is_refusal(reply):
                if not about_earlier_command:
                    raise ErrorReply(reply.error_code)
                doubtful_error = reply
            elif is_command and _is_completion(reply) and not about_earlier_command:
                # The acceptance was lost or left out, unless this is a stray and the real reply follows.
                completion = reply
                until = min(until, time.monotonic() + self.pause)
        return completion, doubtful_error

    def _await_cancellation(self, buffer: int) -> None:
        """Wait for the confirmation, which comes as an error such as "cancelled" or "no such command"."""
        until = time.monotonic() + self.pause
        while received := self._receive(until):
            if received.reply.kind == "error" and received.reply.buffer in (0, buffer):
                return

    def _reset_sequence(self, deadline: float) -> None:
        """Send RESET, and wait briefly for an answer. Cameras that ignore sequence numbers may send none."""
        self._sequence = 0
        self.link.send(packets.wrap(packets.CONTROL, 0, packets.RESET))
        until = min(deadline, time.monotonic() + self.pause)
        while received := self._receive(until):
            if received.reply == _RESET_DONE:
                return

    # Messages

    def _send(self, kind: int, body: bytes, same_number: bool = False) -> None:
        data = packets.packet(self._address, body)
        if self._sony:
            if not same_number:
                self._sequence = (self._sequence + 1) % 2**32
            data = packets.wrap(kind, self._sequence, data)
        self.link.send(data)

    def _receive(self, until: float) -> _Received | None:
        while not self._received:
            wait_until = min(until, time.monotonic() + self.pause) if self._misaddressed else until
            message = self.link.receive(wait_until) if time.monotonic() < until else None
            if message is not None:
                self._take_message(message)
            elif self._misaddressed:
                self._accept_other_address()
            else:
                return None
        return self._received.popleft()

    def _accept_other_address(self) -> None:
        kept = b"".join(self._misaddressed)
        self.reply_address = packets.sender(self._misaddressed[-1])
        self._misaddressed.clear()
        self._take_packets(kept)

    def _clear_backlog(self) -> None:
        """Drop the replies that came before a request, after noting which buffers they free."""
        for _ in range(_BACKLOG):
            message = self.link.receive(deadline=0.0)
            if message is None:
                break
            self._take_message(message)
        self._received.clear()
        self._misaddressed.clear()

    def _take_message(self, message: bytes) -> None:
        if not self._sony:
            self._take_packets(message)
            return
        datagram = packets.unwrap(message)
        if datagram is None:
            return
        if datagram.kind == packets.REPLY:
            outdated = datagram.sequence not in (0, 1, self._sequence)  # some cameras give every reply the same number
            self._take_packets(datagram.payload, outdated)
        elif datagram.kind in (packets.CONTROL, packets.CONTROL_REPLY):
            for control in (_BAD_SEQUENCE, _RESET_DONE):
                if datagram.payload == control.data:
                    self._received.append(_Received(control))

    def _take_packets(self, data: bytes, outdated: bool = False) -> None:
        """Keep count of the camera's buffers, and queue the replies unless they are to an earlier sequence number."""
        whole_packets, _ = packets.split(data)
        for packet in whole_packets:
            reply = packets.parse_reply(packet)
            if reply is None:
                continue
            sender = packets.sender(packet)
            if sender == self._address:
                self.reply_address = sender
                self._misaddressed.clear()
            elif sender != self.reply_address:
                if self.reply_address is None and not outdated:
                    self._misaddressed.append(packet)
                continue
            about_earlier_command = reply.buffer in self._busy_buffers
            if reply.kind != "accepted":
                self._busy_buffers.discard(reply.buffer)
            elif reply.buffer:
                self._busy_buffers.add(reply.buffer)
            if not outdated:
                self._received.append(_Received(reply, about_earlier_command))


def _is_refusal(reply: ViscaReply) -> bool:
    """Return whether this is an error, other than the two that only confirm a cancellation."""
    return reply.kind == "error" and reply.error_code not in (packets.CANCELLED, packets.NO_SUCH_COMMAND)


def _is_completion(reply: ViscaReply) -> bool:
    return reply.kind == "done" and reply != _RESET_DONE
