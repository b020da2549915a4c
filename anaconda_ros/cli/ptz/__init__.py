"""`anaconda-ros ptz`: commands for one device, in its own degrees. Each action has a module."""

import argparse
import json
import re
from typing import Any, NoReturn

from anaconda_ros.cli.common import add_json_flag
from anaconda_ros.cli.ptz import goto, probe, setup, status
from anaconda_ros.ptz.address import PASSWORD_VARIABLE
from anaconda_ros.ptz.masking import mask_arguments

# Each has a SUMMARY, and `execute(arguments)`, which returns an ActionOutput.
_ACTIONS = {"probe": probe, "status": status, "goto": goto, "setup": setup}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    mask_complaints(parser)
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
    for name, module in _ACTIONS.items():
        sentence = f"{module.SUMMARY.capitalize()}."
        # With abbreviations, `--password=SECRET` would be ambiguous, and the complaint would repeat it.
        action = actions.add_parser(name, help=module.SUMMARY, description=sentence, allow_abbrev=False)
        mask_complaints(action)
        _add_device_arguments(action)
    goto.add_arguments(actions.choices["goto"])
    setup.add_arguments(actions.choices["setup"])


def execute(arguments: argparse.Namespace) -> int:
    output = _ACTIONS[arguments.action].execute(arguments)
    print(json.dumps(output.data) if arguments.json else output.text)
    return 0


def _add_device_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("url", metavar="URL", help="the device, such as onvif://HOST, vapix://HOST or visca+tcp://HOST")
    parser.add_argument("--username", default="", metavar="NAME", help="the user to log in as")
    password = parser.add_mutually_exclusive_group()
    password.add_argument(
        "--password-env",
        default="",
        metavar="NAME",
        help=f"the environment variable that holds the password (default: {PASSWORD_VARIABLE})",
    )
    password.add_argument("--password-file", default="", metavar="FILE", help="a file whose first line is the password")
    add_json_flag(parser)


def mask_complaints(parser: argparse.ArgumentParser) -> None:
    """Keep passwords out of a parser's errors, which normally repeat the rejected arguments.

    The caller has already made the parser, so two of its methods are replaced on the object and not in a subclass.
    """
    original_error = parser.error
    original_parse = parser.parse_known_args

    def error(message: str) -> NoReturn:
        original_error(mask_arguments(message))

    def parse_known_args(*arguments: Any, **keywords: Any) -> tuple[argparse.Namespace, list[str]]:
        known, left_over = original_parse(*arguments, **keywords)
        if left_over:  # the top parser would list these word for word
            error(_complaint_about(left_over))
        return known, left_over

    vars(parser).update(error=error, parse_known_args=parse_known_args)


def _complaint_about(left_over: list[str]) -> str:
    """Return an error message that may name an option, but never a value."""
    for word in left_over:
        name, _, _ = word.partition("=")
        if re.fullmatch(r"--[a-z-]+", name):
            return f"unknown option {name}"
    return "too many arguments"
