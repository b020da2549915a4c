"""An input file's text, whatever its encoding, and messages that name places in it.

A file in an old code page does not say which. Often that does not matter, since its only such bytes are in a column
that is not used. So they are kept undecoded, as the lone surrogates of Python's "surrogateescape", and the question
comes up only when `Source.readable` is asked for text that goes into the site.
"""

import importlib
import re
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from types import ModuleType

from anaconda_ros.errors import InputError
from anaconda_ros.files import line_at, marked_encoding, read_bytes

MAX_BYTES = 32 * 2**20

Where = int | str  # a line, or a path into JSON; empty for the whole file

_OTHER_LINE_ENDS = re.compile(r"\r+\n|\r")  # Windows, also when converted twice; old Macs
_END_PADDING = "\x00\x1a"  # zero bytes, and DOS's end-of-file mark
_UNDECODED = re.compile("[\ud800-\udfff]")

_SMALL = "àáâãäåæçèéêëìíîïñòóôõöøùúûüÿœß"
_CAPITAL = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜŒ"
_ACCENTED = f"[{_SMALL}{_CAPITAL}]"
_LETTER = f"[A-Za-z{_SMALL}{_CAPITAL}]"
# What the bytes of other code pages look like when they are read as Windows-1252.
_SIGNS_OF_ANOTHER_CODE_PAGE = (
    f"[^\\x00-\\x7f{_SMALL}{_CAPITAL}\xa0°ºª²€£§©®«»“”„‘’–—…·×½¼¾´]",  # a character that is rare in Western text
    f"{_ACCENTED}{{4}}",  # four accented letters in a row: Cyrillic or Greek
    f"(?<!{_LETTER}){_ACCENTED}{{2,}}(?!{_LETTER})",  # a short word of nothing else
    f"[a-z{_SMALL}][{_CAPITAL}]",  # an accented capital in the middle of a word
    f"{_LETTER}[°²€£§©®«»“”„½¼¾]{_LETTER}",  # a symbol between two letters
    "ì[a-z]",  # Czech ě; in Italian, ì ends a word
    r"ø\w*[áí]",  # Czech ř; Danish and Norwegian have no á or í
)
_NOT_WESTERN = re.compile("|".join(_SIGNS_OF_ANOTHER_CODE_PAGE))


class Source:
    """An input file. `data` is its content, which is read from `path` unless it is given."""

    def __init__(
        self, path: str | Path, notes: list[str], encoding: str | None = None, *, data: bytes | None = None
    ) -> None:
        self.path = path
        self.encoding = encoding  # as --encoding names it
        self.data = read_bytes(path, MAX_BYTES) if data is None else data
        self._notes = notes
        self._noted_code_page = False

    @cached_property
    def text(self) -> str:
        """The content of a text file, with plain line ends and perhaps undecoded bytes."""
        return self.decoded(marked_encoding(self.data) or self.encoding)

    def decoded(self, encoding: str | None) -> str:
        """`text`, for a format that names its own encoding."""
        text = _OTHER_LINE_ENDS.sub("\n", self._decode(self.data, encoding))
        text = text.replace("\ufeff", "")  # files that were joined have a byte-order mark in the middle
        text = text.rstrip(_END_PADDING)
        if "\x00" in text:
            raise self.error("", "is not a text file, or needs --encoding")
        if not text.strip():
            raise self.error("", "the file is empty")
        return text

    def member(self, name: str, data: bytes) -> "Source":
        """A file within this archive."""
        return Source(f"{self.path}: {quoted(name)}", self._notes, self.encoding, data=data)

    def library(self, module: str, *, package: str, purpose: str) -> ModuleType:
        """A module that only one format needs."""
        try:
            return importlib.import_module(module)
        except ImportError:
            hint = f"pip install {package}, or apt install python3-{package}"
            raise self.error("", f"reading {purpose} needs {package}: {hint}") from None

    def place(self, where: Where) -> str:
        """`cameras.csv:12` or `cameras.json: features[3]`."""
        if isinstance(where, int):
            return f"{self.path}:{where}"
        return f"{self.path}: {where}" if where else str(self.path)

    def error(self, where: Where, cause: str) -> InputError:
        return InputError(printable(f"{self.place(where)}: {cause}"))

    def note(self, text: str) -> None:
        self._notes.append(printable(f"{self.path}: {text}"))

    def readable(self, text: str, where: Where) -> str:
        """Text that goes into the site. Bytes that are not UTF-8 pass only if they read as a Western language."""
        if not is_undecoded(text):
            return text
        guess = printable(text)
        if _NOT_WESTERN.search(guess):
            cause = f"{guess!r:.60} is not UTF-8, and does not look like Western text (Windows-1252)"
            raise self.error(where, f"{cause}; name the encoding, as in --encoding cp1250, cp1251 or shift_jis")
        if not self._noted_code_page:
            self._noted_code_page = True
            self.note(f"not UTF-8, so read as Windows-1252, as in {guess!r:.60}; --encoding names another")
        return guess

    def readable_lines(self, text: str) -> str:
        """`readable` for a whole file, naming the line that is not."""
        if not is_undecoded(text):
            return text
        return "\n".join(self.readable(line, number) for number, line in enumerate(text.split("\n"), start=1))

    def _decode(self, data: bytes, encoding: str | None) -> str:
        if not encoding:
            return data.decode("utf-8", "surrogateescape")
        try:
            return data.decode(encoding)
        except LookupError:
            if encoding != self.encoding:
                raise self.error(1, f"{encoding!r} is not a known text encoding; name one with --encoding") from None
            raise InputError(f"--encoding: {encoding!r} is not a known text encoding") from None
        except UnicodeError as error:
            line = line_at(data, getattr(error, "start", 0))
            raise self.error(line, f"not {encoding} text; name its encoding with --encoding") from None


def is_undecoded(text: str) -> bool:
    """Whether it has bytes that were not UTF-8."""
    return bool(_UNDECODED.search(text))


def printable(text: str) -> str:
    """The text with its undecoded bytes read as Windows-1252: a guess, good enough to compare and for messages."""

    def decode(surrogate: re.Match[str]) -> str:
        byte = ord(surrogate.group()) & 0xFF
        return bytes([byte]).decode("cp1252", "replace")

    return _UNDECODED.sub(decode, text)


def quoted(text: str) -> str:
    """A cell or a column's name for a message: in quotes, and cut short."""
    return f"{printable(text)!r:.60}"


def named(where: Where) -> str:
    """A place within a sentence."""
    return f"line {where}" if isinstance(where, int) else where


def listed(names: Sequence[str], most: int = 12) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(names[:most])
    if len(names) <= most:
        return shown
    return f"{shown} and {len(names) - most:,} more"
