"""What the test cameras that speak HTTP share: motors, presets and logins."""

import base64
import hashlib
import secrets
from time import time
from urllib.request import parse_http_list, parse_keqv_list

from anaconda_ros.ptz.driver import Position
from anaconda_ros.ptz.simulated import Mechanism

from support.web_server import WebServer


class FakeWeb(WebServer):
    """Every class attribute is a switch, like those of the server."""

    scheme = ""
    username = "admin"
    algorithm = "MD5"  # of HTTP digest
    tells_zoom = True
    stuck = False  # it accepts moves, and makes none
    sweep = (1.0, 1.0)  # real degrees for each that it reports, in pan and tilt
    signs = (1, 1)

    def __init__(self, speed=60.0, **switches):
        super().__init__(**switches)
        self.mechanism = Mechanism(speed)
        self.presets = {"Gate": Position(40.0, -10.0, 0.0), "Café & yard": Position(-60.0, -20.0, 0.0)}
        self.moves = []  # a Position, or a preset's name
        self.stops = 0  # of pan and tilt
        self.zoom_stops = 0
        self.nonce = secrets.token_hex(8)
        self._counts = set()  # what logins have used once, and may not use again

    @property
    def url(self):
        return f"{self.scheme}{'s' if self.tls else ''}://{self.username}@127.0.0.1:{self.port}"

    def reboot(self):
        """The clock is back at 1970, and nonces are forgotten."""
        self.clock_offset, self.nonce = 60 - time(), secrets.token_hex(8)

    def pointing(self):
        """The real pan and tilt."""
        return tuple(a * b * c for a, b, c in zip(self.mechanism.position()[:2], self.sweep, self.signs, strict=True))

    def start_move(self, position, preset=""):
        self.moves.append(preset or position)
        if not self.stuck:
            self.mechanism.move(position)

    def challenge(self, *schemes):
        offers = {
            "basic": 'Basic realm="a, b"',
            "digest": f'Digest realm="a, b", nonce="{self.nonce}", qop="auth", opaque="o", algorithm={self.algorithm}',
        }
        return 401, "<html>Unauthorized", *(f"WWW-Authenticate: {offers[scheme]}" for scheme in schemes)

    def has_basic(self, request):
        login = base64.b64encode(f"{self.username}:{self.password}".encode()).decode()
        return request.headers.get("Authorization") == f"Basic {login}"

    def has_digest(self, request):
        scheme, _, rest = request.headers.get("Authorization", "").partition(" ")
        if scheme != "Digest":
            return False

        def hashed(text):
            return hashlib.new(self.algorithm.removesuffix("-sess").replace("-", ""), text.encode()).hexdigest()

        given = parse_keqv_list(parse_http_list(rest))
        key = hashed(f"{self.username}:a, b:{self.password}")
        if self.algorithm.endswith("-sess"):
            key = hashed(f"{key}:{self.nonce}:{given['cnonce']}")
        use = f"{self.nonce}:{given['nc']}:{given['cnonce']}"
        fresh = use not in self._counts
        self._counts.add(use)
        right = hashed(f"{key}:{use}:auth:{hashed(f'{request.command}:{request.path}')}")
        return fresh and (given["response"], given["uri"], given["opaque"]) == (right, request.path, "o")
