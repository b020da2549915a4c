"""`anaconda-ros ptz`: commands for one device, in its own degrees. Each action has a module."""

import argparse
import json

from anaconda_ros.cli.common import add_json_flag, add_login_arguments
from anaconda_ros.cli.ptz import goto, probe, setup, status
from anaconda_ros.cli.ptz.connection import DeviceAccess
from anaconda_ros.ptz.text import printable

# Each has a SUMMARY, and `execute(access, arguments)`, which returns an ActionOutput.
_ACTIONS = {"probe": probe, "status": status, "goto": goto, "setup": setup}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
    for name, module in _ACTIONS.items():
        sentence = f"{module.SUMMARY.capitalize()}."
        # With abbreviations, `--password=SECRET` would be ambiguous, and the error message would repeat it.
        action = actions.add_parser(name, help=module.SUMMARY, description=sentence, allow_abbrev=False)
        text = "the device, such as onvif://HOST, vapix://HOST or visca+tcp://HOST"
        action.add_argument("url", metavar="URL", help=text)
        add_login_arguments(action)
        add_json_flag(action)
    goto.add_arguments(actions.choices["goto"])
    setup.add_arguments(actions.choices["setup"])


def execute(arguments: argparse.Namespace) -> int:
    access = DeviceAccess(arguments.url, arguments.username, arguments.password_env, arguments.password_file)
    output = _ACTIONS[arguments.action].execute(access, arguments)
    print(json.dumps(output.data) if arguments.json else "\n".join(map(printable, output.lines)))
    return 0
