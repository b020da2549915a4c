"""`anaconda-ros simulate`."""

import argparse
import signal
import threading

from anaconda_ros.cli.common import (
    add_options,
    add_rate,
    add_round_arguments,
    bounded,
    given_options,
    print_notes,
    print_result,
    site_of,
)
from anaconda_ros.cli.progress import progress
from anaconda_ros.files import make_folder
from anaconda_ros.nodes.options import DEFAULT_ROUNDS, Options
from anaconda_ros.report import write_report
from anaconda_ros.site.playback import rounds_to_play
from anaconda_ros.study import load_events, load_tracks, simulate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_round_arguments(parser, usual_rounds=f"{DEFAULT_ROUNDS}, or all of the tracks")
    parser.add_argument("--no-horizon", action="store_true", help="do not tell the policy the number of rounds")
    parser.add_argument("--events", metavar="FILE", help="a script of cameras that join, leave and move")
    parser.add_argument(
        "--loss", type=bounded(float, 0, 1), default=0.0, metavar="P", help="the chance that a message is lost"
    )
    parser.add_argument(
        "--delay", type=bounded(int, 0, 10_000), default=0, metavar="ROUNDS", help="how late messages arrive"
    )
    add_rate(parser)
    add_options(parser, "tracks", "noise", "misses", "false_alarms")
    slew_help = "degrees a second that the motors turn, seeing nothing (they move at once)"
    parser.add_argument("--slew", type=bounded(float, 0.001, 100_000), default=0.0, metavar="SPEED", help=slew_help)
    parser.add_argument("--history", action="store_true", help="add every round's aims to the results")


def execute(arguments: argparse.Namespace) -> int:
    site = site_of(arguments)
    options = Options(**given_options(arguments))
    tracks = load_tracks(options.tracks) if options.tracks else None
    rounds = arguments.rounds or (rounds_to_play(tracks, arguments.rate) if tracks else DEFAULT_ROUNDS)
    events = load_events(arguments.events, site) if arguments.events else []
    of_tracks = tracks.notes if tracks else []  # said now, since a wrong reading of the times can make a run very long
    print_notes([*site.warnings(), *of_tracks])
    if arguments.out:
        make_folder(arguments.out)
    interrupted = threading.Event()
    old_handler = signal.getsignal(signal.SIGINT)
    with progress("rounds", rounds) as done:

        def on_round(round: int, _: float) -> bool:
            if round == 0:  # from here on there are results to keep
                signal.signal(signal.SIGINT, lambda *_: interrupted.set())
            done(round + 1)
            return interrupted.is_set()

        try:
            result = simulate(
                site,
                arguments.policy or Options.policy,
                rounds=rounds,
                seed=arguments.seed,
                neighbors=arguments.neighbors,
                horizon=not arguments.no_horizon,
                events=events,
                loss=arguments.loss,
                delay=arguments.delay,
                rate=arguments.rate,
                slew=arguments.slew,
                history=arguments.history,
                tracks=tracks,
                detector=options.detector,
                replay=bool(arguments.out),
                on_round=on_round,
            )
        finally:
            signal.signal(signal.SIGINT, old_handler)
    if arguments.out:
        write_report(arguments.out, site, result)
    print_result(result, arguments.json, told=of_tracks)
    if arguments.history and not (arguments.json or arguments.out):
        print_notes(["the history is only written with --json or --out"])
    return 130 if interrupted.is_set() else 0
