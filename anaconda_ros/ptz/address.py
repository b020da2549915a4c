"""Device URLs, and the passwords that go with them."""

import contextlib
import os
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, unquote, urlsplit

from anaconda_ros.errors import InputError
from anaconda_ros.files import read_text
from anaconda_ros.ptz.driver import MODES, Mode, Range
from anaconda_ros.ptz.masking import split_url
from anaconda_ros.ptz.text import number_or_nan

PASSWORD_VARIABLE = "ANACONDA_ROS_PASSWORD"
MOTION_OPTIONS = ("mode", "position", "zoom")  # URL options that ONVIF, VAPIX and VISCA share
_LARGEST_PASSWORD_FILE = 2**16  # [bytes]
# Cameras' own URLs also have forms such as /user=me_password=secret and ?loginpas=secret.
_PASSWORD_OPTION = re.compile(r"[?&](pass|pwd)|(pas|pass|passwd|password|pwd)=", re.IGNORECASE)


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
        """Return an error that starts with this URL."""
        return InputError(f"{self.url}: {cause}")

    def allow(self, keys: Collection[str]) -> None:
        """Raise InputError if the URL has an option other than these and `timeout`."""
        known = [*keys, "timeout"]
        for key in self.query:
            if key not in known:
                location, _, _ = self.url.partition("?")  # the option's value may be a secret
                raise InputError(f"{location}: unknown option {key!r}; it takes {', '.join(known)}")

    def number(self, key: str, default: float, low: float, high: float) -> float:
        value = number_or_nan(self.query.get(key, str(default)))
        if not low <= value <= high:
            raise self.error(f"{key} must be a number from {low:g} to {high:g}")
        return value

    def whole_number(self, key: str, default: int, low: int, high: int) -> int:
        """Read a whole-number option, in decimal or, as manuals often give it, in hexadecimal after 0x."""
        text = self.query.get(key, str(default))
        with contextlib.suppress(ValueError):
            value = int(text, 16 if text.lower().startswith("0x") else 10)
            if low <= value <= high:
                return value
        raise self.error(f"{key} must be a whole number from {low} to {high}")

    def limits(self, key: str, default: Range) -> Range:
        """Read an option such as `pan_limits=-170,170`."""
        if key not in self.query:
            return default
        first, _, second = self.query[key].partition(",")
        low, high = number_or_nan(first), number_or_nan(second)
        if not -360 <= low <= high <= 360:
            raise self.error(f"{key} must be two angles, the lower first, as in -170,170")
        return low, high

    def flag(self, key: str, default: bool) -> bool:
        text = self.query.get(key, str(default)).lower()
        if text not in ("true", "false"):
            raise self.error(f"{key} must be true or false")
        return text == "true"

    @property
    def mode(self) -> Mode | None:
        """The mode that `?mode=` forces, in place of those that the device advertises."""
        if "mode" not in self.query:
            return None
        for mode in MODES:
            if self.query["mode"].lower() == mode:
                if mode in ("relative", "continuous") and not self.flag("position", True):
                    raise self.error(f"mode={mode} steers by the position, so it cannot go with position=false")
                return mode
        raise self.error("mode must be absolute, relative, continuous or presets")

    @property
    def timeout(self) -> float:
        """Seconds that one exchange with the device may take."""
        return self.number("timeout", default=2.0, low=0.01, high=60.0)

    @property
    def timeout_advice(self) -> str:
        """The end of a message about a device that did not answer in time."""
        return f"; check the address, or allow more than {self.timeout:g} s with ?timeout=SECONDS"


def parse_address(url: str, username: str = "", password: str = "") -> Address:
    """Parse a device URL. `username` and `password` are used only if the URL has none.

    No error quotes the URL: until it is parsed, any part of it may be a password.
    """
    given = split_url(url.strip())
    if not re.fullmatch(r"[A-Za-z+]+", given.scheme):
        raise InputError("a device URL starts with its protocol, as in onvif://192.0.2.1")
    # The user's name is searched too, since an @ in the option's value makes all before it pass for that name.
    if _PASSWORD_OPTION.search(f"{given.user}@{given.rest}"):
        raise InputError(f"a device URL takes no password option; put it in {PASSWORD_VARIABLE} or a file")
    try:
        location = urlsplit(f"//{given.rest}")
        port = location.port
    except ValueError:
        raise InputError(f"{given.scheme}://…: the device's host or port is not valid") from None

    scheme = given.scheme.lower()
    user_prefix = f"{given.user}@" if given.user else ""
    return Address(
        url=f"{scheme}://{user_prefix}{given.rest}",
        scheme=scheme,
        host=location.hostname or "",
        port=port,
        path=unquote(location.path),
        query=dict(parse_qsl(location.query, keep_blank_values=True)),
        username=unquote(given.user) or username,
        password=unquote(given.password or "") or password,
    )


def with_option(url: str, option: str) -> str:
    """Return the URL with an option such as `mode=presets` added, or replaced if the URL has that key."""
    key, _, _ = option.partition("=")
    login, at, rest = url.strip().rpartition("@")  # a password may hold a question mark
    location, _, query = rest.partition("?")
    others = [pair for pair in query.split("&") if pair and pair.partition("=")[0] != key]
    return f"{login}{at}{location}?{'&'.join([*others, option])}"


def find_password(variable: str = "", file: str = "") -> str:
    """Return the first line of `file`, or the value of `variable`, or else that of ANACONDA_ROS_PASSWORD, if any.

    No error quotes `variable` or `file`: either may be a password that was typed in the wrong place.
    """
    if file:
        path = os.path.expanduser(file)
        try:
            lines = read_text(path, _LARGEST_PASSWORD_FILE).splitlines()
        except InputError as error:
            cause = str(error).removeprefix(path)
            raise InputError(f"the password file{cause}; give the file's path, not the password itself") from None
        return lines[0] if lines else ""
    if variable and variable not in os.environ:
        hint = "give the variable's name, not the password itself"
        raise InputError(f"the environment variable that should hold the password is not set; {hint}")
    return os.environ.get(variable or PASSWORD_VARIABLE, "")
