"""VISCA's bytes. A body is a packet without its address in front and its FF behind.

    to camera x      8x  body…  FF
    from camera x    y0  4b  FF          accepted into buffer b      (y = x + 8)
                     y0  5b  FF          done with buffer b
                     y0  50  0p 0q… FF   the answer to an inquiry, four bits in each byte
                     y0  6b  code  FF    error

The manuals call a command buffer a socket.
"""

import struct
from typing import Literal, NamedTuple

ASK_POSITION = bytes.fromhex("09 06 12")
ASK_ZOOM = bytes.fromhex("09 04 47")
STOP_ZOOM = bytes.fromhex("01 04 07 00")
NUMBER_THE_CHAIN = bytes.fromhex("88 30 01 FF")  # a whole packet: Address Set, to all on a serial line
ZOOM_NIBBLES = 4

# Error codes.
SYNTAX = 0x02
BUFFER_FULL = 0x03
CANCELLED = 0x04
NO_SUCH_COMMAND = 0x05  # in the buffer that was to be cancelled
NOT_EXECUTABLE = 0x41

# The payload types of Sony's header.
COMMAND = 0x0100
INQUIRY = 0x0110
REPLY = 0x0111
CONTROL = 0x0200
CONTROL_REPLY = 0x0201

# The payloads of its control messages.
RESET = b"\x01"
BAD_SEQUENCE = b"\x0f\x01"

_SONY_HEADER = struct.Struct(">HHI")  # the payload's type, its length, and the sequence number
_LONGEST_PACKET = 16  # [bytes]
_TOP_ZOOM_SPEED = 7
_HEADER_BIT = 0x80
_END = b"\xff"
_ACCEPTED, _DONE, _ERROR = 4, 5, 6  # the high nibble of a reply's second byte


class ViscaReply(NamedTuple):
    """A parsed reply. `buffer` is the command buffer that it concerns, or 0."""

    kind: Literal["accepted", "done", "answer", "error"]
    buffer: int
    data: bytes = b""

    @property
    def error_code(self) -> int:
        """The code of an error reply."""
        return self.data[0]


class Datagram(NamedTuple):
    """A payload with the fields of Sony's header."""

    kind: int  # the payload's type
    sequence: int
    payload: bytes


def packet(address: int, body: bytes) -> bytes:
    """Return the packet that sends a body to the camera with this address."""
    return bytes([_HEADER_BIT | address]) + body + _END


def to_nibbles(value: int, count: int) -> bytes:
    """Encode a number in two's complement, with four bits in each byte and the highest first."""
    shifts = [4 * place for place in reversed(range(count))]
    return bytes((value >> shift) & 0xF for shift in shifts)


def from_nibbles(data: bytes, signed: bool = True) -> int:
    """Decode what `to_nibbles` encodes."""
    value = 0
    for nibble in data:
        value = 16 * value + nibble
    modulus = 16 ** len(data)
    if signed and value >= modulus // 2:
        return value - modulus
    return value


def move(pan_speed: int, tilt_speed: int, position: bytes) -> bytes:
    """Build an absolute move. `position` holds the nibbles of pan and tilt."""
    return bytes([0x01, 0x06, 0x02, pan_speed, tilt_speed]) + position


def move_by(pan_speed: int, tilt_speed: int, step: bytes) -> bytes:
    """Build a relative move. `step` holds the nibbles of pan and tilt."""
    return bytes([0x01, 0x06, 0x03, pan_speed, tilt_speed]) + step


def drive(right: int, up: int) -> bytes:
    """Build a continuous move at these speeds. An axis at rest gets speed 1, since some cameras reject 0."""
    pan_direction = 0x02 if right > 0 else 0x01 if right < 0 else 0x03
    tilt_direction = 0x01 if up > 0 else 0x02 if up < 0 else 0x03
    return bytes([0x01, 0x06, 0x01, max(1, abs(right)), max(1, abs(up)), pan_direction, tilt_direction])


def drive_zoom(velocity: float) -> bytes:
    """Build a continuous zoom, which runs until STOP_ZOOM. `velocity` is from -1 (out) to 1 (in)."""
    direction = 0x20 if velocity > 0 else 0x30
    return bytes([0x01, 0x04, 0x07, direction | round(abs(velocity) * _TOP_ZOOM_SPEED)])


def stop(pan_speed: int, tilt_speed: int) -> bytes:
    """Build a stop of pan and tilt. The speeds mean nothing here, but some cameras reject 0."""
    return bytes([0x01, 0x06, 0x01, max(1, pan_speed), max(1, tilt_speed), 0x03, 0x03])


def zoom(steps: int) -> bytes:
    """Build a move to a zoom position."""
    return bytes([0x01, 0x04, 0x47]) + to_nibbles(steps, ZOOM_NIBBLES)


def recall(index: int) -> bytes:
    """Build a move to a preset, counted from 0."""
    return bytes([0x01, 0x04, 0x3F, 0x02, index])


def store(index: int) -> bytes:
    """Build the command that stores the current position as a preset."""
    return bytes([0x01, 0x04, 0x3F, 0x01, index])


def cancel(buffer: int) -> bytes:
    """Build the cancellation of the command in a buffer."""
    return bytes([0x20 | buffer])


def split(data: bytes) -> tuple[list[bytes], bytes]:
    """Return a stream's complete packets, and a bounded remainder to prepend to the next data. Noise is dropped."""
    longest_piece = _LONGEST_PACKET - len(_END)
    *finished, unfinished = [piece[-longest_piece:] for piece in data.split(_END)]
    packets = []
    for piece in finished:
        # No reply that we ask for has a high bit between its header and its end, so the last one starts the packet.
        headers = [index for index, byte in enumerate(piece) if byte & _HEADER_BIT]
        if headers:
            packets.append(piece[headers[-1] :] + _END)
    return packets, unfinished


def sender(data: bytes) -> int:
    """Return the address of the camera that sent a packet."""
    return (data[0] >> 4) & 0b111


def parse_reply(data: bytes) -> ViscaReply | None:
    """Parse a packet. Return None unless it is a well-formed reply, from any camera."""
    if not 3 <= len(data) <= _LONGEST_PACKET or not data.endswith(_END):
        return None
    is_request = sender(data) == 0 and data[0] != _HEADER_BIT  # from the controller to a camera, as an echo is
    if not data[0] & _HEADER_BIT or is_request:
        return None
    kind, buffer = divmod(data[1], 16)
    content = data[2:-1]
    if kind == _ACCEPTED and not content:
        return ViscaReply("accepted", buffer)
    if kind == _DONE and not content:
        return ViscaReply("done", buffer)
    if kind == _DONE and buffer == 0 and max(content) <= 0xF:
        return ViscaReply("answer", 0, content)
    if kind == _ERROR and len(content) == 1:
        return ViscaReply("error", buffer, content)
    return None


def wrap(kind: int, sequence: int, payload: bytes) -> bytes:
    """Put Sony's header in front of a payload."""
    return _SONY_HEADER.pack(kind, len(payload), sequence) + payload


def unwrap(datagram: bytes) -> Datagram | None:
    """Parse a datagram with Sony's header. Return None if the header does not fit it."""
    payload = datagram[_SONY_HEADER.size :]
    if not 0 < len(payload) <= _LONGEST_PACKET:
        return None
    kind, length, sequence = _SONY_HEADER.unpack_from(datagram)
    return Datagram(kind, sequence, payload) if length == len(payload) else None
