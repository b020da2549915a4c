"""Handling untrusted text from a device or a user. Its control characters could take over the terminal."""

import math

_MOST_READ = 2000  # characters; a reply may have a million
_LONGEST_LINE = 200


def printable(text: str, replacement: str = "?") -> str:
    """Return the text with each unprintable character replaced."""
    return "".join(character if character.isprintable() else replacement for character in text)


def short_line(text: str) -> str:
    """Return the start of the text as one printable line, with single spaces."""
    words = printable(text[:_MOST_READ], " ").split()
    return " ".join(words)[:_LONGEST_LINE]


def number_or_nan(text: str) -> float:
    """Return the number in the text, or NaN, which fails every range check."""
    try:
        return float(text)
    except ValueError:
        return math.nan
