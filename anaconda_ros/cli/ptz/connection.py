"""Turning the arguments of `ptz` into a connection, and into an entry for the site file."""

import argparse
import contextlib
import os
from collections.abc import Iterator
from typing import Any

import yaml

from anaconda_ros.ptz import Capabilities, Driver, open_driver
from anaconda_ros.ptz.address import PASSWORD_VARIABLE, find_password, parse_address


@contextlib.contextmanager
def connected(arguments: argparse.Namespace, url: str) -> Iterator[tuple[Driver, Capabilities]]:
    """Connect to the device at that URL, with the login that the arguments give."""
    password = find_password(arguments.password_env, arguments.password_file)
    with contextlib.closing(open_driver(url, arguments.username, password)) as driver:
        yield driver, driver.connect()


def site_entry(arguments: argparse.Namespace, url: str) -> dict[str, Any]:
    """Return the camera's entry for a site file. It says where the password is, but never contains it."""
    device = {"url": parse_address(url).url}
    if arguments.username:
        device["username"] = arguments.username
    if arguments.password_env:
        device["password_env"] = arguments.password_env
    if arguments.password_file:  # a site would read a relative path from its own folder
        device["password_file"] = os.path.abspath(os.path.expanduser(arguments.password_file))
    return {"id": "camera_1", "position": [0, 0], "device": device}


def entry_notes(arguments: argparse.Namespace) -> list[str]:
    """Return a note if the URL has a password, which the entry will lack."""
    names_a_password_source = arguments.password_env or arguments.password_file
    if parse_address(arguments.url).password and not names_a_password_source:
        return [f"a site holds no password: set {PASSWORD_VARIABLE}, or add password_env or password_file"]
    return []


def entry_lines(entry: dict[str, Any]) -> list[str]:
    """Format the entry for pasting into a site file."""
    on_one_line = yaml.safe_dump(entry, default_flow_style=True, sort_keys=False, width=2**31).strip()
    return ["Paste this under `cameras:` in the site file, and set its id and position:", f"  - {on_one_line}"]
