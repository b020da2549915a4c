"""An input file: its text in any encoding, and the notes and errors that name places in it.

A file in an old code page does not say which one. Often that does not matter, because the only such bytes are in a
column that is not used. So those bytes stay undecoded, as the lone surrogates of Python's "surrogateescape", until
`InputFile.readable` is asked for text that goes into the site.
"""

import importlib
import re
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from types import ModuleType

from anaconda_ros.errors import InputError, listed
from anaconda_ros.files import line_at, marked_encoding, read_bytes
from anaconda_ros.xml_tree import XmlElement, XmlError, parse_tree

MAX_BYTES = 32 * 2**20
SIZE_LIMIT = f"{MAX_BYTES / 2**20:g} MiB"  # for messages
MAX_XML_DEPTH = 64
MAX_XML_ELEMENTS = 1_000_000

Where = int | str  # a line number, or a description such as a path into JSON; empty for the whole file

_OTHER_LINE_ENDS = re.compile(r"\r+\n|\r")  # Windows, also when converted twice; old Macs
_END_PADDING = "\x00\x1a"  # zero bytes, and DOS's end-of-file mark
_UNDECODED = re.compile("[\ud800-\udfff]")
_LONGEST_QUOTE = 60  # characters
_PASSWORD_ONWARDS = re.compile(r"[?&;_]?(loginpas|pass|pwd)\w{0,20}=.*", re.IGNORECASE | re.DOTALL)
_COLON = re.compile(":|%3A", re.IGNORECASE)
_XML_DECLARATION = re.compile(r"\A\s*<\?xml[^>]{0,200}>")
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,40})["']""")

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


class InputFile:
    """A file to import. Its notes are appended to `notes`. Its content is read from `path`, unless `data` gives it."""

    def __init__(self, path: str | Path, notes: list[str], encoding: str | None = None, data: bytes | None = None):
        self.path = path
        self.notes = notes
        self.encoding = encoding  # as --encoding names it
        self.data = read_bytes(path, MAX_BYTES) if data is None else data
        self._noted_code_page = False
        self._growing_notes: dict[str, tuple[int, list[str]]] = {}  # by text: the note's index, and its items

    @cached_property
    def text(self) -> str:
        """The content as text, with plain line ends and perhaps undecoded bytes."""
        return self._decode(marked_encoding(self.data) or self.encoding)

    def xml(self) -> XmlElement:
        """Parse the content as XML. It is decoded here, because the parser knows no code page of East Asia."""
        declared = _XML_ENCODING.match(self.data)
        encoding = marked_encoding(self.data) or self.encoding
        # Without a byte-order mark it is not UTF-16, whatever it says. What claims to be UTF-8 may be Windows-1252.
        if not encoding and declared and not declared[1].lower().startswith(b"utf"):
            encoding = declared[1].decode()
        # The parser would reject a declaration below blank lines. Line numbers must not change.
        text = _XML_DECLARATION.sub(lambda match: "\n" * match.group().count("\n"), self._decode(encoding))
        if is_undecoded(text):
            text = "\n".join(self.readable(line, number) for number, line in enumerate(text.split("\n"), start=1))
        try:
            return parse_tree(f"{text}\n".encode(), max_depth=MAX_XML_DEPTH, max_elements=MAX_XML_ELEMENTS)
        except XmlError as error:
            raise self.error(error.line or "", str(error)) from None

    def readable(self, text: str, where: Where) -> str:
        """Return text that can go into the site. Bytes that are not UTF-8 must read as a Western language."""
        if not is_undecoded(text):
            return text
        guess = decoded(text)
        if _NOT_WESTERN.search(guess):
            cause = f"{guess!r:.60} is not UTF-8, and does not look like Western text (Windows-1252)"
            raise self.error(where, f"{cause}; name the encoding, as in --encoding cp1250, cp1251 or shift_jis")
        if not self._noted_code_page:
            self._noted_code_page = True
            self.note(f"not UTF-8, so read as Windows-1252, as in {guess!r:.60}; --encoding names another")
        return guess

    def member(self, name: str, data: bytes, encoding: str | None) -> "InputFile":
        """Return a file within this archive."""
        return InputFile(f"{self.path}: {quoted(name)}", self.notes, encoding, data)

    def library(self, module: str, *, package: str, purpose: str) -> ModuleType:
        """Import a module that only this file's format needs, or say what to install."""
        try:
            return importlib.import_module(module)
        except ImportError:
            hint = f"pip install {package}, or apt install python3-{package}"
            raise self.error("", f"reading {purpose} needs {package}: {hint}") from None

    def error(self, where: Where, cause: str) -> InputError:
        """Return an error that starts as `cameras.csv:12` or `cameras.json: features[3]`."""
        separator = ":" if isinstance(where, int) else ": "
        place = self.path if where == "" else f"{self.path}{separator}{where}"
        return InputError(decoded(f"{place}: {cause}"))

    def note(self, text: str) -> None:
        self.notes.append(decoded(f"{self.path}: {text}"))

    def note_list(self, text: str, items: Sequence[str], most: int = 12) -> None:
        """Write the note `text: item, item`, if there are any items."""
        if items:
            self.note(f"{text}: {listed(items, most)}")

    def note_item(self, text: str, item: str, most: int = 12) -> None:
        """Add an item to the note `text: item, item`, so that many rows share one note."""
        if text not in self._growing_notes:
            self._growing_notes[text] = len(self.notes), []
            self.notes.append("")
        index, items = self._growing_notes[text]
        items.append(item)
        self.notes[index] = decoded(f"{self.path}: {text}: {listed(items, most)}")

    def _decode(self, encoding: str | None) -> str:
        try:
            text = self.data.decode(encoding) if encoding else self.data.decode("utf-8", "surrogateescape")
        except LookupError:
            if encoding != self.encoding:
                raise self.error(1, f"{encoding!r} is not a known text encoding; name one with --encoding") from None
            raise InputError(f"--encoding: {encoding!r} is not a known text encoding") from None
        except UnicodeError as error:
            line = line_at(self.data, getattr(error, "start", 0))
            raise self.error(line, f"not {encoding} text; name its encoding with --encoding") from None
        text = _OTHER_LINE_ENDS.sub("\n", text)
        text = text.replace("\ufeff", "")  # files that were joined have a byte-order mark in the middle
        text = text.rstrip(_END_PADDING)
        if "\x00" in text:
            raise self.error("", "is not a text file, or needs --encoding")
        if not text.strip():
            raise self.error("", "the file is empty")
        return text


def is_undecoded(text: str) -> bool:
    """Return whether the text has bytes that were not UTF-8."""
    return bool(_UNDECODED.search(text))


def decoded(text: str) -> str:
    """Read undecoded bytes as Windows-1252. That is a guess, good enough for comparisons and messages."""
    return _UNDECODED.sub(lambda surrogate: bytes([ord(surrogate[0]) & 0xFF]).decode("cp1252", "replace"), text)


def without_password(cell: str) -> str:
    """Return the cell without the password of a URL in it. A URL may stand in any column."""
    start, separator, url = cell.partition("://")
    kept = _PASSWORD_ONWARDS.sub("", url)
    login, at, rest = kept.rpartition("@")
    if "@" in url and not at:  # what looked like an option may be within the login's password
        login, rest = kept, ""
    return f"{start}{separator}{_COLON.split(login)[0]}{at}{rest}"


def quoted(text: str) -> str:
    """Quote and shorten a cell or a name for a message."""
    literal = repr(decoded(without_password(text)))
    return literal if len(literal) <= _LONGEST_QUOTE else f"{literal[: _LONGEST_QUOTE - 2]}…{literal[-1]}"


def place_name(where: Where) -> str:
    """Name a place within a sentence."""
    return f"line {where}" if isinstance(where, int) else where
