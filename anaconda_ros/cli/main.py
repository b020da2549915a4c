"""The entry point, which picks the subcommand and turns errors into one message and an exit code."""

import argparse
import importlib
import io
import keyword
import os
import re
import sys
from collections.abc import Sequence
from types import ModuleType
from typing import Any, NoReturn

from anaconda_ros.errors import InputError, RunError
from anaconda_ros.ptz.masking import mask_arguments, mask_urls

_COMMANDS = {
    "run": "run the cameras as ROS 2 nodes, simulated or with real devices",
    "simulate": "simulate the cameras in one process, without ROS",
    "compare": "compare policies over many scenes; by default, repeat the paper's experiment",
    "plan": "search centrally for the best fixed aims, and give an upper bound on coverage",
    "import": "make a site file from a camera list and a map",
    "ptz": "probe, set up or point one pan-tilt-zoom device",
    "frigate": "turn the MQTT events of the Frigate video recorder into detections for the cameras",
    "status": "show the state of a running fleet, and list its problems",
    "hold": "keep running cameras still, or release them",
    "look": "turn the nearest camera of a running fleet to a point",
    "check": "validate and summarise a site file",
}
_TAKE_PASSWORDS = ("ptz", "frigate")

_FLAG = re.compile(r"--?[a-z][\w-]*")
_NEGATIVE_NUMBER = re.compile(r"-\.?\d")


class _Parser(argparse.ArgumentParser):
    """A parser whose errors are one line, and whose flags take values such as `-2.3,53.4`."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {mask_urls(message)} (see --help)\n")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        joined: list[str] = []
        for argument in args:
            if joined and _FLAG.fullmatch(joined[-1]) and _NEGATIVE_NUMBER.match(argument):
                joined[-1] += f"={argument}"  # argparse would take the value for another flag
            else:
                joined.append(argument)
        return super().parse_known_args(joined, namespace)


class _MaskingParser(_Parser):
    """A parser that keeps passwords out of its errors, which would otherwise repeat the rejected arguments."""

    def error(self, message: str) -> NoReturn:
        super().error(mask_arguments(message))

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        known, left_over = super().parse_known_args(args, namespace)
        if left_over:  # the top parser would list these word for word, with their values
            names = [word.partition("=")[0] for word in left_over]
            flags = [name for name in names if re.fullmatch(r"--[a-z-]+", name)]
            self.error(f"unknown option {flags[0]}" if flags else "too many arguments")
        return known, left_over


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The exit code is 0, or 1 for failure, 2 for bad input, 130 for Ctrl-C, 141 for a closed pipe."""
    arguments = sys.argv[1:] if arguments is None else arguments
    chosen = arguments[0] if arguments else ""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may lack characters such as ² and τ
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options = _parser(chosen).parse_args(arguments)
        code: int = _module_of(options.command).execute(options)
        sys.stdout.flush()  # so that a closed pipe shows here, and not at exit
        return code
    except (InputError, RunError) as error:
        print(f"anaconda-ros: {mask_urls(str(error))}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # Python flushes again at exit, and would complain of the same pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


def _parser(chosen: str) -> argparse.ArgumentParser:
    """Build the parser. Only the chosen command gets its arguments, since importing all would slow every start."""
    parser = _Parser(prog="anaconda-ros", description="Steerable cameras that decide where to look.")
    parser_class = _MaskingParser if chosen in _TAKE_PASSWORDS else _Parser
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND", parser_class=parser_class)
    for name, summary in _COMMANDS.items():
        sentence = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(name, help=summary, description=sentence)
        if name == chosen:
            _module_of(name).add_arguments(command)
    return parser


def _module_of(command: str) -> ModuleType:
    """Import a command's module, which has `add_arguments(parser)` and `execute(arguments)`."""
    name = f"{command}_" if keyword.iskeyword(command) else command
    return importlib.import_module(f"anaconda_ros.cli.{name}")
