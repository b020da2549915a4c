"""HTTP authentication: Digest (RFC 7616) and Basic (RFC 7617)."""

import base64
import hashlib
import re
import secrets

_HASHES = {"SHA-512-256": "sha512_256", "SHA-256": "sha256", "MD5": "md5"}  # the strongest first
_PART = re.compile(r'([\w-]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?')
_LONGEST_HEADER = 8192


def parse_challenges(header: str) -> list[tuple[str, dict[str, str]]]:
    """Each scheme that WWW-Authenticate offers, in lower case, with its parameters."""
    challenges: list[tuple[str, dict[str, str]]] = []
    for part in _PART.finditer(header[:_LONGEST_HEADER]):
        name, quoted, bare = part.groups()
        if quoted is None and bare is None:
            challenges.append((name.lower(), {}))
        elif challenges:
            challenges[-1][1][name.lower()] = bare if quoted is None else re.sub(r"\\(.)", r"\1", quoted)
    return challenges


class Login:
    """Answers the latest challenge. Headers are text in Latin-1, which is to say bytes."""

    def __init__(self, username: str, password: str, allow_basic: bool) -> None:
        self._user, self._password = (
            text.encode(errors="surrogateescape").decode("latin-1") for text in (username, password)
        )
        self.basic = base64.b64encode(f"{self._user}:{self._password}".encode("latin-1")).decode()
        self._allow_basic = allow_basic
        self._digest: dict[str, str] = {}
        self._count = 0
        self.challenged = False

    def accept(self, header: str) -> bool:
        """Take up the strongest challenge in a WWW-Authenticate header, if any can be answered."""
        offers = parse_challenges(header)
        digests = [
            fields
            for name in _HASHES
            for scheme, fields in offers
            if scheme == "digest"
            and "nonce" in fields
            and fields.get("algorithm", "MD5").upper().removesuffix("-SESS") == name
            and "auth" in re.split(r"[\s,]+", fields.get("qop", "auth"))
        ]
        if not self._user or not (digests or (self._allow_basic and "basic" in dict(offers))):
            return False
        self._digest, self._count, self.challenged = digests[0] if digests else {}, 0, True
        return True

    def authorization(self, method: str, target: str) -> str:
        """The Authorization header for one request, once challenged."""
        if not self._digest:
            return f"Basic {self.basic}"
        self._count += 1
        realm, nonce = self._digest.get("realm", ""), self._digest["nonce"]
        algorithm, ours, count = self._digest.get("algorithm", "MD5"), secrets.token_hex(16), f"{self._count:08x}"

        def hashed(*parts: str) -> str:
            name = _HASHES[algorithm.upper().removesuffix("-SESS")]
            return hashlib.new(name, ":".join(parts).encode("latin-1", "replace")).hexdigest()

        key = hashed(self._user, realm, self._password)
        if algorithm.upper().endswith("-SESS"):
            key = hashed(key, nonce, ours)
        protection = (count, ours, "auth") if "qop" in self._digest else ()
        quoted = {"username": self._user, "realm": realm, "nonce": nonce, "uri": target}
        quoted["response"] = hashed(key, nonce, *protection, hashed(method, target))
        if "opaque" in self._digest:
            quoted["opaque"] = self._digest["opaque"]
        fields = [name + '="' + re.sub(r'(["\\])', r"\\\1", value) + '"' for name, value in quoted.items()]
        fields.append(f"algorithm={algorithm}")
        if protection:
            fields.append(f'qop=auth, nc={count}, cnonce="{ours}"')
        return "Digest " + ", ".join(fields)
