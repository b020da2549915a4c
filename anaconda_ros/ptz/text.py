"""Text from a device or the network, made fit to print. Its control characters would otherwise steer the terminal."""

_MOST_READ = 2000  # characters; a reply may have a million
_LONGEST_LINE = 200


def printable(text: str, replacement: str = "?") -> str:
    """The text with each unprintable character replaced."""
    return "".join(character if character.isprintable() else replacement for character in text)


def short_line(text: str) -> str:
    """The start of the text as one printable line, with single spaces."""
    words = printable(text[:_MOST_READ], " ").split()
    return " ".join(words)[:_LONGEST_LINE]
