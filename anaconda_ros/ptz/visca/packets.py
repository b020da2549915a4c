"""VISCA's bytes. A body is a packet without its address in front and its FF behind."""

import struct
from typing import Literal, NamedTuple

ASK_POSITION = bytes.fromhex("09 06 12")
ASK_ZOOM = bytes.fromhex("09 04 47")
STOP_ZOOM = bytes.fromhex("01 04 07 00")
NUMBER_THE_CHAIN = bytes.fromhex("88 30 01 FF")  # a whole packet: Address Set, to all on a serial line

SYNTAX, BUFFER_FULL, CANCELLED, NO_SOCKET, NOT_EXECUTABLE = 0x02, 0x03, 0x04, 0x05, 0x41

# The payload types of Sony's header, and the payloads of its control messages.
COMMAND, INQUIRY, REPLY, CONTROL, CONTROL_REPLY = 0x0100, 0x0110, 0x0111, 0x0200, 0x0201
RESET, BAD_SEQUENCE = b"\x01", b"\x0f\x01"

_HEADER = struct.Struct(">HHI")
_LONGEST = 16  # bytes in a packet


class Reply(NamedTuple):
    """`socket` is the command buffer that it speaks of, or 0."""

    kind: Literal["accepted", "done", "answer", "error"]
    socket: int
    data: bytes = b""


def packet(address: int, body: bytes) -> bytes:
    """From the controller to the camera with this address."""
    return bytes([0x80 | address, *body, 0xFF])


def to_nibbles(value: int, count: int) -> bytes:
    """Two's complement, four bits in each byte, the highest first."""
    return bytes(value >> 4 * place & 0xF for place in reversed(range(count)))


def from_nibbles(data: bytes, signed: bool = True) -> int:
    """The inverse of `to_nibbles`."""
    value = sum(nibble << 4 * place for place, nibble in enumerate(reversed(data)))
    return value - (1 << 4 * len(data)) if signed and data[0] & 8 else value


def move(speeds: tuple[int, int], position: bytes) -> bytes:
    """To the nibbles of a pan and a tilt."""
    return bytes([0x01, 0x06, 0x02, *speeds, *position])


def stop(speeds: tuple[int, int]) -> bytes:
    """Stop pan and tilt. The speeds mean nothing here, but some cameras refuse 0."""
    return bytes([0x01, 0x06, 0x01, *(max(1, speed) for speed in speeds), 0x03, 0x03])


def zoom(steps: int) -> bytes:
    """To a zoom position."""
    return bytes([0x01, 0x04, 0x47, *to_nibbles(steps, 4)])


def recall(index: int) -> bytes:
    """To a stored preset, counted from 0."""
    return bytes([0x01, 0x04, 0x3F, 0x02, index])


def cancel(socket: int) -> bytes:
    """Abandon the command in a buffer."""
    return bytes([0x20 | socket])


def split(data: bytes) -> tuple[list[bytes], bytes]:
    """The packets in a stream, and a bounded remainder to put in front of what comes next. Noise is dropped."""
    *pieces, rest = (piece[-(_LONGEST - 1) :] for piece in data.split(b"\xff"))
    packets = []
    for piece in pieces:
        # No reply that we ask for has a high bit between its header and its end.
        starts = [n for n, byte in enumerate(piece) if byte & 0x80]
        if starts:
            packets.append(piece[starts[-1] :] + b"\xff")
    return packets, rest


def sender(data: bytes) -> int:
    """The address of the camera that sent a packet."""
    return data[0] >> 4 & 7


def parse_reply(data: bytes, address: int) -> Reply | None:
    """None for anything but a well-formed reply from the camera with this address."""
    if not 3 <= len(data) <= _LONGEST or data[0] != 0x80 | address << 4 or data[-1] != 0xFF:
        return None
    kind, socket, rest = data[1] >> 4, data[1] & 0xF, data[2:-1]
    if kind in (4, 5) and not rest:
        return Reply("accepted" if kind == 4 else "done", socket)
    if kind == 5 and socket == 0 and max(rest) <= 0xF:
        return Reply("answer", 0, rest)
    if kind == 6 and len(rest) == 1:
        return Reply("error", socket, rest)
    return None


def wrap(kind: int, sequence: int, payload: bytes) -> bytes:
    """A datagram with Sony's header."""
    return _HEADER.pack(kind, len(payload), sequence) + payload


def unwrap(datagram: bytes) -> tuple[int, int, bytes] | None:
    """The type, sequence number and payload, or None if the header does not fit the datagram."""
    if not _HEADER.size < len(datagram) <= _HEADER.size + _LONGEST:
        return None
    kind, length, sequence = _HEADER.unpack_from(datagram)
    return (kind, sequence, datagram[_HEADER.size :]) if length == len(datagram) - _HEADER.size else None
