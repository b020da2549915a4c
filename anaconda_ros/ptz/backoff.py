"""Waits that grow while something keeps failing."""

from typing import NamedTuple


class Backoff(NamedTuple):
    """A wait that doubles with each failure in a row."""

    first: float  # [s]
    longest: float  # [s]

    def wait(self, earlier_failures: int) -> float:
        """Return the seconds until the next try."""
        doublings = min(earlier_failures, 20)  # months of failures would overflow a float
        return min(self.first * 2**doublings, self.longest)


# Two tries at first, and one after each wait. The fifth comes after 35 minutes.
AFTER_REFUSED_LOGIN = Backoff(first=300.0, longest=7200.0)
