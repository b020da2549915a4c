"""Progress on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SECONDS_PER_LINE = 3


@contextmanager
def progress(what: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yield a function that takes the number done, and shows a bar on a terminal or else a line every few seconds."""
    if sys.stderr.isatty():
        from rich.console import Console  # slow to import, and only a terminal needs it
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(what, total=total)
            yield lambda done: bar.update(task, completed=done)
        return

    last_line = time.monotonic()  # so short work prints nothing

    def print_line(done: int) -> None:
        nonlocal last_line
        now = time.monotonic()
        if now - last_line > _SECONDS_PER_LINE:
            last_line = now
            print(f"{what}: {done}/{total}", file=sys.stderr)

    yield print_line
