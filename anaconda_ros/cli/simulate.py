"""`anaconda-ros simulate`: simulate the cameras in one process."""

import argparse
import signal
import threading

from anaconda_ros.cli.common import (
    add_options,
    add_rate,
    add_site_arguments,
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
from anaconda_ros.study import load_events, simulate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_site_arguments(parser)
    add_options(parser, "policy", "neighbors")
    add_options(parser, "rounds", unset=f"{DEFAULT_ROUNDS}, or as long as the tracks last")
    add_options(parser, "out")
    add("--no-horizon", action="store_true", help="do not tell the policy the number of rounds")
    add("--events", metavar="FILE", help="YAML file that makes cameras join, leave or move during the run")
    text = "probability that a message is lost (default: 0)"
    add("--loss", type=bounded(float, 0, 1), default=0.0, metavar="P", help=text)
    text = "rounds by which every message is late (default: 0)"
    add("--delay", type=bounded(int, 0, 10_000), default=0, metavar="ROUNDS", help=text)
    add_rate(parser)
    add_options(parser, "tracks", "tracks_fps", "tracks_columns", "tracks_unit", "noise", "misses", "false_alarms")
    text = "motor speed in degrees per second; a camera sees nothing while it turns (default: moves take no time)"
    add("--slew", type=bounded(float, 0.001, 100_000), default=0.0, metavar="SPEED", help=text)
    add("--history", action="store_true", help="add every round's aims to the results")


def execute(arguments: argparse.Namespace) -> int:
    site = site_of(arguments)
    options = Options(**given_options(arguments))
    tracks = options.load_tracks() if options.tracks else None
    rounds = arguments.rounds or (rounds_to_play(tracks, arguments.rate) if tracks else DEFAULT_ROUNDS)
    events = load_events(arguments.events, site) if arguments.events else []
    # Print these before the run, since misread times in the tracks can make it very long.
    track_notes = tracks.notes if tracks else []
    print_notes([*site.warnings(), *track_notes])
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
    print_result(result, arguments.json, already_printed=track_notes)
    if arguments.history and not (arguments.json or arguments.out):
        print_notes(["the history is only written with --json or --out"])
    return 130 if interrupted.is_set() else 0
