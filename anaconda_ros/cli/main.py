"""The entry point: it picks the subcommand, and turns errors into one message and an exit code."""

import argparse
import importlib
import os
import re
import sys
from collections.abc import Sequence
from typing import NoReturn

from anaconda_ros.errors import InputError, RunError

_COMMANDS = {
    "run": "run the nodes on ROS 2",
    "simulate": "run the same rounds in one process, with no ROS",
    "compare": "compare policies over many scenes; by default the paper's experiment",
    "plan": "find the best aims centrally, with an upper bound",
    "import": "make a site file from a camera list and a map",
    "ptz": "probe or point one device",
    "status": "show a running fleet, and name what is wrong",
    "hold": "keep running cameras still, or release them",
    "check": "validate and summarise a site file",
}


def _without_passwords(message: str) -> str:
    """A device's URL in the wrong place would be repeated in the complaint."""
    return re.sub(r"(:/+[^\s:/@]*):\S*@", r"\1@", message)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {_without_passwords(message)} (see --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit codes: 0 done, 1 failed, 2 bad input, 130 cut short by a signal."""
    arguments = sys.argv[1:] if arguments is None else arguments
    parser = _Parser(prog="anaconda-ros", description="Steerable cameras that decide where to look.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    try:
        for name, text in _COMMANDS.items():
            command = commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.")
            if name in arguments[:1]:  # only the chosen one is imported
                module = importlib.import_module(f"anaconda_ros.cli.{name.replace('import', 'import_')}")
                module.add_arguments(command)
        options = parser.parse_args(arguments)
        code: int = module.execute(options)
        sys.stdout.flush()
        return code
    except (InputError, RunError) as error:
        print(f"anaconda-ros: {_without_passwords(str(error))}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
