"""Zip archives, unpacked in memory."""

import io
import stat
import zipfile
import zlib
from pathlib import PureWindowsPath
from typing import IO

from anaconda_ros.errors import InputError
from anaconda_ros.importers.formats.source import MAX_BYTES, Source, quoted

MAX_MEMBERS = 1000

Members = dict[str, bytes]  # by their paths within the archive

_PIECE = 2**16  # [bytes]
_DIRECTORY_ENTRY = b"PK\x01\x02"
_ENCRYPTED = 1  # a bit of a member's flags
# zipfile inflates these a piece at a time. With the others, a few bytes can fill the memory in one step.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, OverflowError, ValueError)


def unpack(source: Source) -> Members:
    """Every file of the archive, without the shadow copies that macOS adds."""
    if source.data.count(_DIRECTORY_ENTRY) > MAX_MEMBERS:  # counted first, since zipfile makes an object of each
        raise source.error("", f"more than the limit of {MAX_MEMBERS:,} files in an archive")
    members: Members = {}
    room = MAX_BYTES
    where = ""
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            for entry in archive.infolist():
                where = quoted(entry.filename)
                _check(source, entry, members)
                with archive.open(entry) as file:
                    content = _inflated(file, room)
                room -= len(content)
                if room < 0:
                    raise source.error(where, f"unpacked, larger than the limit of {MAX_BYTES / 2**20:g} MiB")
                members[entry.filename] = content
    except InputError:
        raise
    except _DAMAGE as error:
        raise source.error(where, f"a damaged zip archive or workbook: {error!s:.100}") from None
    return {name: content for name, content in members.items() if not _is_clutter(name)}


def repacked(members: Members) -> io.BytesIO:
    """An archive for a library. In the original, a member can inflate far beyond its stated size in one read."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer


def _inflated(file: IO[bytes], room: int) -> bytes:
    """The content, or a little more than there is room for. The size that the archive states may be false."""
    content = bytearray()
    while len(content) <= room and (piece := file.read(_PIECE)):
        content += piece
    return bytes(content)


def _check(source: Source, entry: zipfile.ZipInfo, earlier: Members) -> None:
    where = quoted(entry.filename)
    path = PureWindowsPath(entry.filename)  # which knows both kinds of slash, and drives
    unix_mode = entry.external_attr >> 16
    if path.anchor or ".." in path.parts or stat.S_ISLNK(unix_mode):
        raise source.error(where, "is a link, or a path that leads out of the archive")
    if entry.filename in earlier:
        raise source.error(where, "is in the archive twice")
    if entry.flag_bits & _ENCRYPTED:
        raise source.error(where, "needs a password; unpack the archive first")
    if entry.compress_type not in _METHODS:
        raise source.error(where, "is packed with another method than deflate; unpack the archive first")


def _is_clutter(name: str) -> bool:
    return name.endswith("/") or PureWindowsPath(name).name.startswith("._")
