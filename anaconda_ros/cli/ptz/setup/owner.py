"""Questions to the camera's owner."""

import math
import sys

from anaconda_ros.ptz.text import printable


class Owner:
    """One who is not present, or whose input has ended, answers every question with nothing."""

    def __init__(self, is_present: bool, on_stderr: bool) -> None:
        self.is_present = is_present
        self._stream = sys.stderr if on_stderr else sys.stdout

    def tell(self, *lines: str) -> None:
        """Show these lines at once."""
        print(*map(printable, lines), sep="\n", file=self._stream, flush=True)

    def ask(self, question: str) -> str:
        """The answer, without spaces around it."""
        if not self.is_present:
            return ""
        print(printable(question), end=" ", file=self._stream, flush=True)
        line = sys.stdin.readline() if sys.stdin else ""
        if not (line and sys.stdin.isatty()):  # a terminal has echoed the end of the line
            print(file=self._stream)
        self.is_present = bool(line)
        return line.strip()

    def agrees(self, question: str) -> bool:
        """Only a yes is a yes."""
        return self.ask(f"{question} [y/N]").lower() in ("y", "yes")

    def choice(self, question: str, *words: str) -> str:
        """One of the words, of which the first letter will do; or nothing."""
        while answer := self.ask(f"{question} [{'/'.join(words)}, or Enter]").lower():
            for word in words:
                if word.startswith(answer):
                    return word
        return ""

    def number(self, question: str, low: float, high: float, whole: bool = False) -> float | None:
        """A number within these limits, or None."""
        while answer := self.ask(question):
            try:
                value = float(answer.removesuffix("°"))
            except ValueError:
                value = math.nan
            if low <= value <= high and (value.is_integer() or not whole):
                return value
            self.tell(f"Give a {'whole ' if whole else ''}number from {low:g} to {high:g}, or nothing.")
        return None
