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
    """One way to log in that a server offers. The scheme and the parameters' names are in lower case."""

    scheme: str
    parameters: dict[str, str]


def parse_challenges(header: str) -> list[Challenge]:
    """All that a WWW-Authenticate header offers."""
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
    """Answers the latest challenge, in every request from then on."""

    def __init__(self, username: str, password: str, allow_basic: bool) -> None:
        self.challenged = False
        self.was_ever_challenged = False
        self._user = _header_text(username)
        self._password = _header_text(password)
        self._allow_basic = allow_basic
        self._digest: dict[str, str] | None = None  # the challenge's parameters; None for Basic
        self._nonce_count = 0

    def accept(self, header: str) -> bool:
        """Take up the strongest challenge in a WWW-Authenticate header, if any can be answered."""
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
        """Wait for a new challenge. By the next try the nonce will be stale, and would cost a refusal."""
        self.challenged = False

    def authorization(self, method: str, target: str) -> str:
        """The Authorization header for one request, once challenged."""
        if self._digest:
            return f"Digest {self._digest_answer(self._digest, method, target)}"
        credentials = f"{self._user}:{self._password}".encode("latin-1")
        return f"Basic {base64.b64encode(credentials).decode()}"

    def _digest_answer(self, challenge: dict[str, str], method: str, target: str) -> str:
        """Section 3.4 of RFC 7616, with its names."""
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
    """Headers are sent as Latin-1, a byte for each character. This text puts UTF-8 on the wire."""
    return text.encode(errors="surrogateescape").decode("latin-1")


def _escape(value: str) -> str:
    return value.replace("\\", "\\\\").replace('"', '\\"')


def _unescape(value: str) -> str:
    return re.sub(r"\\(.)", r"\1", value)
