"""What a policy spent, counted as in the paper's runtime analysis."""

from dataclasses import dataclass, field
from itertools import accumulate

TAU_F, TAU_C = 0.01, 0.05  # [s] as in the first panel of the paper's Figure 2


@dataclass
class Accounts:
    """The computation and communication that a policy used in a simulation, over all cameras.

    Attributes:
        evaluations: The number of evaluations of the objective f.
        messages: The number of messages: one for each sender and receiver, whether or not it arrives.
        actions_sent: The number of actions within those messages.
        paths: The work that cannot be done in parallel. For each round, and each independent part of the network, it
            holds the numbers of evaluations and of action transmissions that had to run in sequence since the start.
        bytes_sent: The bytes within the messages. It is 0 in results from releases that did not count them.
    """

    evaluations: int = 0
    messages: int = 0
    actions_sent: int = 0
    paths: list[list[tuple[int, int]]] = field(default_factory=list)
    bytes_sent: int = 0

    def add_round(self, evaluations: int, transmissions: int) -> None:
        """Add a round to `paths`, in which all cameras wait for this many evaluations and transmissions."""
        evaluated, transmitted = self.paths[-1][0] if self.paths else (0, 0)
        self.paths.append([(evaluated + evaluations, transmitted + transmissions)])

    def decision_time(self, tau_f: float = TAU_F, tau_c: float = TAU_C) -> list[float]:
        """Return the modelled time from the start to the end of each round, in seconds.

        Args:
            tau_f: The seconds that one evaluation of f takes.
            tau_c: The seconds that sending one action takes.
        """
        ends = []
        for parts in self.paths:
            times = [tau_f * evaluations + tau_c * transmissions for evaluations, transmissions in parts]
            ends.append(max(times, default=0.0))
        return list(accumulate(ends, max))  # a part that finished earlier may have taken longer
