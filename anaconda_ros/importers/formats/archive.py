"""Zip archives, unpacked in memory and within limits."""

import io
import stat
import zipfile
import zlib
from pathlib import PureWindowsPath

from anaconda_ros.errors import InputError
from anaconda_ros.importers.input_file import MAX_BYTES, SIZE_LIMIT, InputFile, quoted

MAX_MEMBERS = 1000

Members = dict[str, bytes]  # the files of an archive, by their paths within it

_DIRECTORY_ENTRY = b"PK\x01\x02"
_ENCRYPTED = 1  # a bit of a member's flags
# zipfile inflates these a piece at a time. With the other methods, a few bytes can fill the memory in one step.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, OverflowError, ValueError)


def unpack(source: InputFile) -> Members:
    """Return every file of the archive, without the `._` files that macOS adds."""
    if source.data.count(_DIRECTORY_ENTRY) > MAX_MEMBERS:  # counted first, since zipfile makes an object of each
        raise source.error("", f"more than the limit of {MAX_MEMBERS:,} files in an archive")
    members: Members = {}
    bytes_left = MAX_BYTES
    where = ""
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            for entry in archive.infolist():
                where = quoted(entry.filename)
                _check_entry(source, entry, members)
                content = bytearray()
                with archive.open(entry) as file:  # read in pieces, since the size that it states may be false
                    while len(content) <= bytes_left and (piece := file.read(2**16)):
                        content += piece
                bytes_left -= len(content)
                if bytes_left < 0:
                    raise source.error(where, f"unpacked, larger than the limit of {SIZE_LIMIT}")
                members[entry.filename] = bytes(content)
    except InputError:
        raise
    except _DAMAGE as error:
        raise source.error(where, f"a damaged zip archive or workbook: {error!s:.100}") from None
    files = [name for name in members if not name.endswith("/")]
    return {name: members[name] for name in files if not PureWindowsPath(name).name.startswith("._")}


def _check_entry(source: InputFile, entry: zipfile.ZipInfo, earlier: Members) -> None:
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
