"""Counting what a simulated round costs, as the paper's runtime analysis does."""

from collections.abc import Sequence

import numpy as np

from anaconda_ros.arrays import Extras, Ints
from anaconda_ros.policies.runner import Messages
from anaconda_ros.policies.sizes import extra_size
from anaconda_ros.report import Accounts
from anaconda_ros.study.batch import Batch


class Accountant:
    """The keeper of a simulation's `accounts`."""

    def __init__(self, senders: int) -> None:
        self.accounts = Accounts()
        self._measured: Extras = np.full(senders, None, dtype=object)  # each sender's latest extra
        self._extra_sizes: Ints = np.zeros((senders, 2), dtype=np.int64)  # its size in actions and in bytes

    def add_round(self, batches: Sequence[Batch], sent: Messages, sizes: Ints) -> None:
        """Count a round. `sizes` is each message's bytes without its extra.

        A message counts once for each receiver, even if it is lost.
        """
        accounts = self.accounts
        extra_actions = None
        if sent.extras is not None:
            extra_actions, extra_bytes = self._measure(sent.extras).T
            sizes = sizes + extra_bytes
        most_evaluations, longest_message, longest_fetch = 0, 1, 0
        for batch in batches:
            evaluations = batch.take_evaluations()
            accounts.evaluations += sum(evaluations)
            most_evaluations = max(most_evaluations, max(evaluations))

            senders = batch.sender_in_column[batch.rows[:, None], batch.neighbors]  # (cameras, slots)
            received = sizes[senders]
            messages = int(np.count_nonzero(received))
            accounts.messages += messages
            accounts.actions_sent += messages
            accounts.bytes_sent += int(received.sum())
            if extra_actions is not None:
                accounts.actions_sent += int(extra_actions[senders].sum())
                longest_message = max(longest_message, 1 + int(extra_actions[senders].max(initial=0)))

            for fetch in batch.fetches:
                accounts.messages += fetch.messages
                accounts.actions_sent += fetch.footprints
                accounts.bytes_sent += fetch.bytes
                longest_fetch = max(longest_fetch, 1 + fetch.footprints)  # the question, and then the reply
        accounts.add_round(most_evaluations, longest_message + longest_fetch)

    def _measure(self, extras: Extras) -> Ints:
        """A camera at rest sends the same extra round after round, and that is measured only once."""
        for sender, (extra, before) in enumerate(zip(extras.tolist(), self._measured.tolist(), strict=True)):
            if extra is not before:
                self._extra_sizes[sender] = extra_size(extra)
        self._measured = extras
        return self._extra_sizes
