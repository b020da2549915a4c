"""Reading users' text files, and writing ours atomically."""

import codecs
import os
import re
import uuid
from pathlib import Path

from anaconda_ros.errors import InputError

MAX_BYTES = 64 * 2**20
UNREADABLE = "\N{REPLACEMENT CHARACTER}"

# UTF-32's little-endian mark starts with UTF-16's, so it must be tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MARKDOWN_FENCE = re.compile(r"^```\w*[ \t]*\r?$", re.MULTILINE)  # a line such as ```yaml


def read_bytes(path: str | Path, limit: int = MAX_BYTES) -> bytes:
    """Return the file's content. Raise `InputError` if it is unreadable or has more than `limit` bytes."""
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit / 2**20:g} MiB")
    return data


def marked_encoding(data: bytes) -> str | None:
    """Return the Unicode encoding that a byte-order mark or the zero bytes of UTF-16 show, if any."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) < 2:
        return None
    # In UTF-16, an ASCII character is one zero byte and one other.
    first, second = data[:2]
    if first == 0 and second != 0:
        return "utf-16-be"
    if first != 0 and second == 0:
        return "utf-16-le"
    return None


def line_at(data: bytes, offset: int) -> int:
    """Return the number of the line that holds this byte."""
    return data.count(b"\n", 0, offset) + 1


def read_text(path: str | Path, limit: int = MAX_BYTES, lenient: bool = False) -> str:
    """Return the text of a file in any Unicode encoding. If `lenient`, invalid bytes become `UNREADABLE`."""
    data = read_bytes(path, limit)
    encoding = marked_encoding(data) or "utf-8"
    try:
        return data.decode(encoding, "replace" if lenient else "strict")
    except UnicodeDecodeError as error:
        line = line_at(data, error.start)
        raise InputError(f"{path}:{line}: not {encoding.upper()} text; save the file as UTF-8") from None


def without_paste_marks(text: str) -> str:
    """Remove the no-break spaces and Markdown fences that web pages and chats add, keeping the line numbers."""
    return _MARKDOWN_FENCE.sub("", text.replace("\N{NO-BREAK SPACE}", " "))


def make_folder(path: str | Path) -> Path:
    """Create an output folder. Call this early, so that a bad path is rejected before the work is done."""
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be the output folder: {error.strerror}") from None
    if not os.access(path, os.W_OK):
        raise InputError(f"{path}: cannot be the output folder: it is not writable")
    return Path(path)


def write_atomic(path: str | Path, content: str | bytes) -> None:
    """Write the whole file. If that fails, leave the old one as it was."""
    data = content.encode() if isinstance(content, str) else content
    # Beside the target, since a rename is atomic only within one file system.
    temporary = Path(path).with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with open(temporary, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        if temporary.exists():
            temporary.unlink()
