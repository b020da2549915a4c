"""HTTP authentication: Digest (RFC 7616) and Basic (RFC 7617)."""

import base64
import hashlib
import re
import secrets
from typing import NamedTuple

_HASHES = {"SHA-512-256": "sha512_256", "SHA-256": "sha256", "MD5": "md5"}  # the strongest first
_LONGEST_HEADER = 8192
# A scheme stands alone, and a parameter has a value after `=`.
_SCHEME_OR_PARAMETER = re.compile(
    r"""
    (?P<name> [\w-]+ )
    (?: \s* = \s*
        (?: " (?P<quoted> (?: [^"\\] | \\. )* ) "
          | (?P<bare> [^\s,]* )
        )
    )?
    """,
    re.VERBOSE,
)


class Challenge(NamedTuple):
    """A login method that a server offers. The scheme and the parameters' names are in lower case."""

    scheme: str
    parameters: dict[str, str]


def parse_challenges(header: str) -> list[Challenge]:
    """Return the challenges in a WWW-Authenticate header."""
    challenges: list[Challenge] = []
    for part in _SCHEME_OR_PARAMETER.finditer(header[:_LONGEST_HEADER]):
        name = part["name"].lower()
        value = part["bare"] if part["quoted"] is None else _unescape(part["quoted"])
        if value is None:
            challenges.append(Challenge(name, {}))
        elif challenges:
            challenges[-1].parameters[name] = value
    return challenges


class Login:
    """A user name and password, with the server's latest challenge, which every later request answers."""

    def __init__(self, username: str, password: str, allow_basic: bool) -> None:
        self.challenged = False
        self.was_ever_challenged = False
        self._user = _header_text(username)
        self._password = _header_text(password)
        self._allow_basic = allow_basic
        self._digest: dict[str, str] | None = None  # the challenge's parameters; None for Basic
        self._nonce_count = 0

    def accept(self, header: str) -> bool:
        """Adopt the strongest challenge in a WWW-Authenticate header. Return False if none can be answered."""
        challenges = parse_challenges(header)
        digest = _strongest_digest(challenges)
        basic = self._allow_basic and any(challenge.scheme == "basic" for challenge in challenges)
        if not self._user or not (digest or basic):
            return False
        self._digest = digest
        self._nonce_count = 0
        self.challenged = self.was_ever_challenged = True
        return True

    def forget(self) -> None:
        """Drop the challenge. Its nonce would be stale by the next try, and would cost a failed login."""
        self.challenged = False

    def authorization(self, method: str, target: str) -> str:
        """Return the Authorization header for one request. A challenge must have been accepted."""
        if self._digest:
            return f"Digest {self._digest_answer(self._digest, method, target)}"
        credentials = f"{self._user}:{self._password}".encode("latin-1")
        return f"Basic {base64.b64encode(credentials).decode()}"

    def _digest_answer(self, challenge: dict[str, str], method: str, target: str) -> str:
        """Answer a Digest challenge. The variables are named as in section 3.4 of RFC 7616."""
        self._nonce_count += 1
        realm = challenge.get("realm", "")
        nonce = challenge["nonce"]
        algorithm = challenge.get("algorithm", "MD5")
        nc = f"{self._nonce_count:08x}"
        cnonce = secrets.token_hex(16)

        def hashed(*parts: str) -> str:
            data = ":".join(parts).encode("latin-1", "replace")
            return hashlib.new(_HASHES[_hash_name(challenge)], data).hexdigest()

        ha1 = hashed(self._user, realm, self._password)
        if algorithm.upper().endswith("-SESS"):
            ha1 = hashed(ha1, nonce, cnonce)
        ha2 = hashed(method, target)
        if "qop" in challenge:
            response = hashed(ha1, nonce, nc, cnonce, "auth", ha2)
            protection = ["qop=auth", f"nc={nc}", f'cnonce="{cnonce}"']
        else:  # the older form, of RFC 2069
            response = hashed(ha1, nonce, ha2)
            protection = []

        values = {"username": self._user, "realm": realm, "nonce": nonce, "uri": target, "response": response}
        if "opaque" in challenge:
            values["opaque"] = challenge["opaque"]
        quoted = [f'{name}="{_escape(value)}"' for name, value in values.items()]
        return ", ".join([*quoted, f"algorithm={algorithm}", *protection])


def _strongest_digest(challenges: list[Challenge]) -> dict[str, str] | None:
    answerable = []
    for scheme, parameters in challenges:
        protections = re.split(r"[\s,]+", parameters.get("qop", "auth"))
        if scheme == "digest" and "nonce" in parameters and "auth" in protections:
            answerable.append(parameters)
    for name in _HASHES:
        for parameters in answerable:
            if _hash_name(parameters) == name:
                return parameters
    return None


def _hash_name(challenge: dict[str, str]) -> str:
    return challenge.get("algorithm", "MD5").upper().removesuffix("-SESS")


def _header_text(text: str) -> str:
    """Return text that becomes UTF-8 on the wire, given that headers are encoded as Latin-1."""
    return text.encode(errors="surrogateescape").decode("latin-1")


def _escape(value: str) -> str:
    return value.replace("\\", "\\\\").replace('"', '\\"')


def _unescape(value: str) -> str:
    return re.sub(r"\\(.)", r"\1", value)
