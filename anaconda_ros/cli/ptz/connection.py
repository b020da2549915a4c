"""Connecting to the device that a `ptz` command names, and writing its entry for the site file."""

import contextlib
import os
from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from anaconda_ros.ptz import Capabilities, Driver, open_driver
from anaconda_ros.ptz.address import PASSWORD_VARIABLE, find_password, parse_address, with_option


class DeviceAccess(NamedTuple):
    """A device's URL, and where its login is. The fields are named as in the site file."""

    url: str
    username: str
    password_env: str
    password_file: str

    def with_option(self, option: str) -> "DeviceAccess":
        return self._replace(url=with_option(self.url, option))

    @contextlib.contextmanager
    def connected(self) -> Iterator[tuple[Driver, Capabilities]]:
        password = find_password(self.password_env, self.password_file)
        with contextlib.closing(open_driver(self.url, self.username, password)) as driver:
            yield driver, driver.connect()

    def site_entry(self) -> dict[str, Any]:
        """Return the camera's entry for a site file. It says where the password is, but never contains it."""
        device = {key: value for key, value in self._asdict().items() if value}
        device["url"] = parse_address(self.url).url
        if self.password_file:  # a site would read a relative path from its own folder
            device["password_file"] = os.path.abspath(os.path.expanduser(self.password_file))
        return {"id": "camera_1", "position": [0, 0], "device": device}

    def entry_notes(self) -> list[str]:
        """Return a note if the URL has a password, which the entry will lack."""
        if parse_address(self.url).password and not (self.password_env or self.password_file):
            return [f"a site holds no password: set {PASSWORD_VARIABLE}, or add password_env or password_file"]
        return []


def entry_lines(entry: dict[str, Any]) -> list[str]:
    """Format the entry for pasting into a site file."""
    on_one_line = yaml.safe_dump(entry, default_flow_style=True, sort_keys=False, width=2**31).strip()
    return ["Paste this under `cameras:` in the site file, and set its id and position:", f"  - {on_one_line}"]
