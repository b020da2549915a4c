"""An input file's text, whatever its encoding, and messages that name places in it."""

import re
from collections.abc import Sequence
from pathlib import Path

from anaconda_ros.errors import InputError
from anaconda_ros.files import marked_encoding, read_bytes

MAX_BYTES = 32 * 2**20

Where = int | str  # a line, or a path into JSON

_RAW = re.compile("[\ud800-\udfff]")  # bytes that are not UTF-8, as "surrogateescape" keeps them
_SMALL = "àáâãäåæçèéêëìíîïñòóôõöøùúûüÿœß"
_CAPITAL = _SMALL[:-2].upper().replace("Ÿ", "") + "Œ"
_LETTER = f"[A-Za-z{_SMALL}{_CAPITAL}]"
# What the bytes of other code pages look like when read as Windows-1252.
_NOT_WESTERN = re.compile(
    f"[^\\x00-\\x7f{_SMALL}{_CAPITAL}\xa0°ºª²€£§©®«»“”„‘’–—…·×½¼¾´]"
    f"|[{_SMALL}{_CAPITAL}]{{4}}|(?<!{_LETTER})[{_SMALL}{_CAPITAL}]{{2,}}(?!{_LETTER})"
    f"|[a-z{_SMALL}][{_CAPITAL}]|{_LETTER}[°²€£§©®«»“”„½¼¾]{_LETTER}|ì[a-z]|ø\\w*[áí]"
)


class Source:
    """`text` is the file's content, in which bytes of an unknown code page wait until `readable` is asked for them."""

    def __init__(self, path: str | Path, notes: list[str], encoding: str | None = None) -> None:
        self.path = path
        self._notes = notes
        self._assumed = False
        data = read_bytes(path, MAX_BYTES)
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
            raise self.error("", "is a workbook or an archive; save it as CSV, or unpack it")
        encoding = marked_encoding(data) or encoding
        try:
            text = data.decode(encoding) if encoding else data.decode("utf-8", "surrogateescape")
        except LookupError:
            raise InputError(f"--encoding: {encoding!r} is not a known text encoding") from None
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise self.error(line, f"not {encoding} text; name its encoding with --encoding") from None
        self.text = re.sub(r"\r+\n|\r", "\n", text).replace("\ufeff", "").rstrip("\x00\x1a")
        if "\x00" in self.text:
            raise self.error("", "is not a text file, or needs --encoding")
        if not self.text.strip():
            raise self.error("", "the file is empty")

    def place(self, where: Where) -> str:
        """`cameras.csv:12` or `cameras.json: features[3]`."""
        return f"{self.path}:{where}" if isinstance(where, int) else f"{self.path}{': ' if where else ''}{where}"

    def error(self, where: Where, cause: str) -> InputError:
        return InputError(western(f"{self.place(where)}: {cause}"))

    def note(self, text: str) -> None:
        self._notes.append(western(f"{self.path}: {text}"))

    def readable(self, text: str, where: Where) -> str:
        """Text that goes into the site. Bytes that are not UTF-8 pass only if they read as a Western language."""
        if not _RAW.search(text):
            return text
        guess = western(text)
        if _NOT_WESTERN.search(guess):
            cause = f"{guess!r:.60} is not UTF-8, and does not look like Western text (Windows-1252)"
            raise self.error(where, f"{cause}; name the encoding, as in --encoding cp1250, cp1251 or shift_jis")
        if not self._assumed:
            self._assumed = True
            self.note(f"not UTF-8, so read as Windows-1252, as in {guess!r:.60}; --encoding names another")
        return guess


def western(text: str) -> str:
    """The text with its undecoded bytes read as Windows-1252."""
    return _RAW.sub(lambda raw: bytes([ord(raw[0]) & 0xFF]).decode("cp1252", "replace"), text)


def named(where: Where) -> str:
    """A place within a sentence."""
    return f"line {where}" if isinstance(where, int) else where


def listed(names: Sequence[str], most: int = 12) -> str:
    """The first few names, and how many more there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
