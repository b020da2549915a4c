"""What the test cameras that speak HTTP share: motors, presets and logins."""

import base64
import hashlib
import secrets
from time import time
from urllib.request import parse_http_list, parse_keqv_list

from anaconda_ros.ptz.driver import Position

from support.devices.head import Head
from support.devices.web_server import WebServer


class FakeWeb(WebServer):
    """Every class attribute is a switch, like those of the server."""

    scheme = ""
    username = "admin"
    algorithm = "MD5"  # of HTTP digest
    tells_zoom = True
    stuck = False  # it accepts moves, and makes none
    sweep = (1.0, 1.0)  # real degrees for each that it reports, in pan and tilt
    signs = (1, 1)
    ways = ("absolute",)  # and "relative" and "continuous": those that it advertises and has
    ignores = ()  # ways that it accepts, and does not carry out
    hangs = ()  # operations or queries that it never answers
    frozen = None  # the position that it always reports
    locks_after = 0  # refused logins in a row

    def __init__(self, speed=60.0, head=None, **switches):
        super().__init__(**switches)
        self.mechanism = Head(speed, **head or {})
        self.presets = {"Gate": Position(40.0, -10.0, 0.0), "Café & yard": Position(-60.0, -20.0, 0.0)}
        self.moves = []  # a Position, or a preset's name
        self.stops = 0  # of pan and tilt
        self.zoom_stops = 0
        self.steps = []  # of relative moves
        self.runs = []  # the velocity and the timeout of each continuous move
        self.refusals = 0  # in a row, of requests that showed a password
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
        if not self.stuck and ("presets" if preset else "absolute") not in self.ignores:
            self.mechanism.move(position)

    def start_step(self, step):
        self.steps.append(step)
        if not self.stuck and "relative" not in self.ignores:
            self.mechanism.move_by(step)

    def start_run(self, velocity, timeout):
        self.runs.append((velocity, timeout))
        if not self.stuck and "continuous" not in self.ignores:
            self.mechanism.run(velocity, timeout)

    def reported(self):
        return self.frozen or self.mechanism.position()

    def hang(self):
        self._unplugged.wait(10)
        raise OSError("never answered")

    def lets_in(self, accepted, showed_a_password):
        """Keeps the count of refusals. Once it has locked, no password will do."""
        if accepted and not 0 < self.locks_after <= self.refusals:
            self.refusals = 0
            return True
        self.refusals += showed_a_password
        return False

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
