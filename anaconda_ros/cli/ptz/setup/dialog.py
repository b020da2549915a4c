"""Asking the user questions on the terminal."""

import sys

from anaconda_ros.ptz.text import number_or_nan, printable


class Dialog:
    """A dialogue with the user. If it is not interactive, or the input has ended, every answer is empty."""

    def __init__(self, is_interactive: bool, on_stderr: bool) -> None:
        self.is_interactive = is_interactive
        self._stream = sys.stderr if on_stderr else sys.stdout

    def tell(self, *lines: str) -> None:
        print(*map(printable, lines), sep="\n", file=self._stream, flush=True)

    def ask(self, question: str) -> str:
        """Ask a question, and return the answer without surrounding spaces."""
        if not self.is_interactive:
            return ""
        print(printable(question), end=" ", file=self._stream, flush=True)
        line = sys.stdin.readline() if sys.stdin else ""
        if not (line and sys.stdin.isatty()):  # a terminal has echoed the end of the line
            print(file=self._stream)
        self.is_interactive = bool(line)
        return line.strip()

    def agrees(self, question: str) -> bool:
        return self.ask(f"{question} [y/N]").lower() in ("y", "yes")

    def choice(self, question: str, *words: str) -> str:
        """Ask for one of the words, or its first letters. Return the word, or "" for no answer."""
        while answer := self.ask(f"{question} [{'/'.join(words)}, or Enter]").lower():
            for word in words:
                if word.startswith(answer):
                    return word
        return ""

    def number(self, question: str, low: float, high: float, whole: bool = False) -> float | None:
        """Ask for a number within these limits. Return None for no answer."""
        while answer := self.ask(question):
            value = number_or_nan(answer.removesuffix("°"))
            if low <= value <= high and (value.is_integer() or not whole):
                return value
            self.tell(f"Give a {'whole ' if whole else ''}number from {low:g} to {high:g}, or nothing.")
        return None
