"""The ways in which the VISCA test camera can misbehave."""

from dataclasses import dataclass


@dataclass
class Faults:
    """Each is a keyword of FakeVisca, and can be changed later through its `faults`."""

    sequence_one: bool = False  # every reply has sequence number 1
    header: str = ""  # the first byte of every reply, in hexadecimal, whatever its address
    reply_port: int = 0  # replies go there, whatever port sent
    other_source_port: bool = False  # replies come from a port that it does not listen on
    ignores_reset: bool = False  # it keeps no count, and does not answer RESET
    quiet_sequence: bool = False  # a wrong number gets no reply, not an error
    buffer_full: int = 0  # for this many commands
    not_executable: bool = False  # for all commands
    standby: bool = False  # and for inquiries too
    one_move: bool = False  # a move during a move is not executable
    no_cancel: bool = False
    no_ack: bool = False  # commands get only their completion, at once
    late_completions: bool = False  # held back until just before the next reply
    late_failures: bool = False  # the same, but as "not executable"
    zoom: str = "works"  # or "refused", or "silent"
    no_position: bool = False
    deaf_to_position: bool = False  # it never answers that one inquiry
    stuck: bool = False  # it accepts moves, and stays where it is
    unnumbered: bool = False  # deaf until Address Set
    silent: bool = False
    lose_requests: int = 0
    lose_replies: int = 0  # to this many commands
    delay: float = 0.0  # [s] before each reply
    partial: bool = False  # replies come byte by byte
    truncated: bool = False  # and without their ends
    stray: bool = False  # other messages come before each reply
    outdated: bool = False  # so does a position that bears another sequence number
    oversized: bool = False  # so do thousands of bytes of noise
    malformed: bool = False  # nothing but bad replies
    babble: bool = False  # completions without pause, and no answers
