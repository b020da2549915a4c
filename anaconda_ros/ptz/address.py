"""Device URLs, and the passwords that go with them."""

import math
import os
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, unquote, urlsplit

from anaconda_ros.errors import InputError
from anaconda_ros.files import read_text

PASSWORD_VARIABLE = "ANACONDA_ROS_PASSWORD"


@dataclass(frozen=True)
class Address:
    """A parsed device URL. `url` is safe to show: it has no password."""

    url: str
    scheme: str
    host: str
    port: int | None
    path: str
    query: dict[str, str]
    username: str = ""
    password: str = field(default="", repr=False)

    def error(self, cause: str) -> InputError:
        """A complaint about this URL."""
        return InputError(f"{self.url}: {cause}")

    def allow(self, keys: Collection[str]) -> None:
        """Refuse options other than these, and `timeout`."""
        for key in self.query:
            if key not in (*keys, "timeout"):
                raise self.error(f"unknown option {key!r}; it takes {', '.join([*keys, 'timeout'])}")

    def number(self, key: str, default: float, low: float, high: float) -> float:
        """A numeric option."""
        try:
            value = float(self.query.get(key, default))
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise self.error(f"{key} must be a number from {low:g} to {high:g}")
        return value

    def limits(self, key: str, default: tuple[float, float]) -> tuple[float, float]:
        """An option such as `pan_limits=-170,170`."""
        try:
            low, high = map(float, self.query[key].split(",")) if key in self.query else default
        except ValueError:
            low = high = math.nan
        if not -360 <= low <= high <= 360:
            raise self.error(f"{key} must be two angles, the lower first, as in -170,170")
        return low, high

    @property
    def timeout(self) -> float:
        """Seconds that one exchange with the device may take."""
        return self.number("timeout", 2.0, 0.01, 60.0)


def parse_address(url: str, username: str = "", password: str = "") -> Address:
    """The URL's own user and password come first; the arguments fill in what it lacks."""
    scheme, separator, rest = url.strip().partition("://")
    login, _, rest = rest.rpartition("@")  # by hand, because a password may hold any character
    user, _, secret = login.partition(":")
    if not separator or not re.fullmatch(r"[A-Za-z+]+", scheme):
        raise InputError("a device URL starts with its protocol, as in onvif://192.0.2.1")
    if re.search(r"[?&](pass|pwd)", rest, re.IGNORECASE):
        raise InputError(f"a password is no option of a device URL; put it in {PASSWORD_VARIABLE} or a file")
    shown = f"{scheme.lower()}://{user + '@' if user else ''}{rest}"
    try:
        parts = urlsplit(f"//{rest}")
        port = parts.port
    except ValueError:
        raise InputError(f"{scheme}://…: the device's host or port is not valid") from None
    query = dict(parse_qsl(parts.query, keep_blank_values=True))
    login_as = unquote(user) or username, unquote(secret) or password
    return Address(shown, scheme.lower(), parts.hostname or "", port, unquote(parts.path), query, *login_as)


def find_password(variable: str = "", file: str = "") -> str:
    """The first line of `file`, or the value of `variable`, or else that of ANACONDA_ROS_PASSWORD, if any."""
    if file:
        return next(iter(read_text(os.path.expanduser(file), 2**16).splitlines()), "")
    if variable and variable not in os.environ:
        raise InputError(f"the environment variable {variable}, which should hold a password, is not set")
    return os.environ.get(variable or PASSWORD_VARIABLE, "")
