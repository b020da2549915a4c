"""Finding passwords in URLs, and keeping them out of messages.

A password can reach a message in three ways, and each has its mask:

    mask_urls        any error may quote a device URL that was typed in the wrong place
    mask_arguments   argparse repeats an argument that it rejects, even a piece of a URL
    mask_echoes      a device repeats the password in an error of its own
"""

import base64
import html
import re
from typing import NamedTuple
from urllib.parse import quote, quote_plus

_PASSWORD_OPTION = re.compile(r"[?&](pass|pwd).*", re.IGNORECASE | re.DOTALL)  # and all that follows it
_URL_LOGIN = re.compile(r"(?P<user>:/+[^\s:/@]*):\S*@")
_QUOTED_LOGIN = re.compile(r"(?P<quote>['\"]).*@", re.DOTALL)


class UrlParts(NamedTuple):
    """The parts of `scheme://user:password@rest`, not decoded. Text without `://` has only empty parts."""

    scheme: str
    user: str
    password: str | None  # None if there is not even a colon
    rest: str


def split_url(url: str) -> UrlParts:
    """Split a URL. Unlike urllib, this lets a password hold any character, such as `/`, `#` or `@`."""
    scheme, separator, after_scheme = url.partition("://")
    login, _, rest = after_scheme.rpartition("@")
    user, colon, password = login.partition(":")
    return UrlParts(scheme=scheme if separator else "", user=user, password=password if colon else None, rest=rest)


def has_password_option(url: str) -> bool:
    """Return whether a URL has an option such as `?password=` or `&pwd=`, as some cameras' stream URLs do."""
    return _PASSWORD_OPTION.search(split_url(url).rest) is not None


def mask_urls(message: str) -> str:
    """Return the message with `://user@` in place of each `://user:password@`."""
    return _URL_LOGIN.sub(r"\g<user>@", message)


def mask_arguments(message: str) -> str:
    """Return an argparse error without anything that could be a login or a password option.

    It hides more than `mask_urls`, since a rejected argument need not be a well-formed URL.
    """
    message = _QUOTED_LOGIN.sub(r"\g<quote>…@", message)
    return _PASSWORD_OPTION.sub("…", message)


def mask_echoes(text: str, username: str, password: str) -> str:
    """Return a device's text with `•••` in place of the password, in any encoding that a web server may use."""
    if not password:
        return text
    raw = password.encode(errors="surrogateescape")
    basic_login = base64.b64encode(username.encode(errors="surrogateescape") + b":" + raw).decode()
    forms = {
        password,
        password.strip() or password,
        raw.decode("latin-1"),
        quote(raw),
        quote(raw, safe=""),
        quote_plus(raw),
        html.escape(password),
        html.escape(password, quote=False),
        basic_login,
    }
    for form in sorted(forms, key=len, reverse=True):  # a shorter form may be part of a longer one
        text = text.replace(form, "•••")
    return text
