"""Where the MQTT broker is, and how to log in to it."""

import os
import ssl
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from anaconda_ros.errors import InputError
from anaconda_ros.ptz.address import find_password
from anaconda_ros.ptz.masking import has_password_option, split_url

_PORTS = {"mqtt": 1883, "mqtts": 8883}
_LONGEST_LOGIN = 2**16 - 1  # [bytes] in MQTT


@dataclass(frozen=True)
class Broker:
    """The address of an MQTT broker, and its login. As a string, it is a URL without the login."""

    host: str
    port: int
    tls: ssl.SSLContext | None = None
    username: str = ""
    password: str = field(default="", repr=False)

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"


def read_broker(
    url: str, *, username: str = "", password_env: str = "", password_file: str = "", ca_file: str = ""
) -> Broker:
    """Check the broker's flags. No error message quotes the URL, since any part of a bad one may be a password."""
    given = split_url(url.strip())
    if given.password is not None or has_password_option(url):
        raise InputError("--broker: take the password out of the URL; use --password-env or --password-file")
    scheme = given.scheme.lower()
    host, port = _host_and_port(given.rest)
    if scheme not in _PORTS or not host:
        raise InputError("--broker: must be mqtt://HOST[:PORT] or mqtts://HOST[:PORT]")
    if ca_file and scheme != "mqtts":
        raise InputError("--ca-file: only a broker at mqtts:// is verified")

    username = unquote(given.user) or username
    if (password_env or password_file) and not username:
        raise InputError("a password needs --username")
    password = find_password(password_env, password_file) if username else ""
    _check_login(username, password)
    tls = _verifying_context(ca_file) if scheme == "mqtts" else None
    return Broker(host=host, port=port or _PORTS[scheme], tls=tls, username=username, password=password)


def _host_and_port(text: str) -> tuple[str, int | None]:
    """Split HOST[:PORT]. The host is empty if the text has any other form."""
    try:
        location = urlsplit(f"//{text}")
        host, port = location.hostname or "", location.port
        host.encode("idna")  # as the socket will
    except ValueError:
        return "", None
    has_more = location.path.strip("/") or location.query or location.fragment
    return ("", None) if has_more or port == 0 else (host, port)


def _check_login(username: str, password: str) -> None:
    try:
        longest = max(len(username.encode()), len(password.encode()))
    except UnicodeError:
        raise InputError("the username and the password must be UTF-8 text") from None
    if longest > _LONGEST_LOGIN:
        raise InputError("the username or the password is too long for MQTT")


def _verifying_context(ca_file: str) -> ssl.SSLContext:
    """Return a TLS context that also checks the host name. With no file, it trusts the system's authorities."""
    try:
        return ssl.create_default_context(cafile=os.path.expanduser(ca_file) or None)
    except ssl.SSLError:
        raise InputError(f"{ca_file}: holds no certificate in PEM form") from None
    except OSError as error:
        raise InputError(f"{ca_file}: {error.strerror}") from None
