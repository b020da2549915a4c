"""The errors that reach users as one message."""

from collections.abc import Sequence

__all__ = ["InputError", "RunError"]


class InputError(ValueError):
    """An error in the user's input. The message names the file or option, the place and the cause."""


class RunError(RuntimeError):
    """A failure to finish the work, although the input was valid. The message says why."""


def listed(items: Sequence[str], most: int = 12) -> str:
    """Join the first few items for a message, and say how many more there are."""
    shown = ", ".join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
