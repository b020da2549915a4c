"""Turning a column of URLs into the cameras' devices. No note quotes a cell, since any may hold a password."""

import re
from urllib.parse import unquote

from anaconda_ros.errors import InputError
from anaconda_ros.importers.cameras.columns import CameraList
from anaconda_ros.importers.formats.table import Row
from anaconda_ros.importers.input_file import quoted
from anaconda_ros.importers.numbers import is_blank
from anaconda_ros.ptz import open_driver
from anaconda_ros.ptz.address import PASSWORD_VARIABLE
from anaconda_ros.ptz.masking import split_url
from anaconda_ros.site.equipment import Device

_MAX_URL = 1000  # characters, as in a site file
_LOGIN_OPTION = re.compile(r"(?<=[?&])(?:(?:pass|pwd)\w*=[^&]*|user(?:name)?=(?P<user>[^&]*))&?", re.IGNORECASE)
_PASSWORD_ELSEWHERE = re.compile(r"(pass|pwd)\w*=", re.IGNORECASE)


def read_devices(table: CameraList, rows: list[Row]) -> list[Device | None]:
    """Return each camera's device. A row that became several cameras comes several times, and has one device."""
    devices: list[Device | None] = []
    urls: set[str] = set()
    for previous, row in zip([None, *rows], rows, strict=False):
        cell = table.cell(row, "url")
        if is_blank(cell) or row is previous:
            devices.append(None)
            continue
        device = device_of(cell)
        devices.append(device)
        if device is None:
            remark = "is not a valid device URL, such as onvif://192.0.2.1"
            table.note_row(f"{quoted(table.name('url'))} was not used where it {remark}", row)
            continue
        if split_url(cell).password is not None or _PASSWORD_ELSEWHERE.search(cell):
            hint = f"set {PASSWORD_VARIABLE}, or add password_env or password_file"
            table.note_row(f"the password in the URL was left out ({hint})", row)
        if device.url in urls:
            table.note_row("these have the same device as an earlier camera", row)
        urls.add(device.url)
    return devices


def device_of(cell: str) -> Device | None:
    """Return the device at this URL, without its password, or None if no driver takes the URL."""
    if len(cell) > _MAX_URL or not cell.isprintable():
        return None
    usernames = [option["user"] for option in _LOGIN_OPTION.finditer(cell) if option["user"]]
    # The options go first, since an @ in their password would pass for the end of a login.
    parts = split_url(_LOGIN_OPTION.sub("", cell).rstrip("?&"))
    login = f"{parts.user}@" if parts.user else ""
    url = f"{parts.scheme}://{login}{parts.rest}"
    if _PASSWORD_ELSEWHERE.search(url) or "?" in login or ":" in unquote(login):  # some of a password may be left
        return None
    try:
        open_driver(url)  # it only checks the URL
    except InputError:
        return None
    return Device(url, username=unquote(usernames[0]) if usernames else "")
