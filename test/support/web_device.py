"""What the test cameras that speak HTTP share: a loopback server, logins, and ways to spoil a reply."""

import base64
import contextlib
import hashlib
import secrets
import select
import socket
import threading
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler
from time import time
from urllib.request import parse_http_list, parse_keqv_list

from anaconda_ros.ptz.driver import Position
from anaconda_ros.ptz.simulated import Mechanism

# Each value of `fault`, and what a driver should say of it.
FAULTS = {
    "silent": "in time",
    "late": "in time",
    "drip_head": "in time",
    "drip_body": "in time",
    "hang_up": "hung up",
    "partial": "cut short",
    "not_http": "not HTTP",
    "bad_chunk": "not HTTP",
    "oversized": "larger than",
    "endless": "larger than",
    "redirect": "redirects",
    "busy": "HTTP 503",
    "stray": "no answer to",
}


class _Handler(BaseHTTPRequestHandler):
    timeout = 10

    def do_GET(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.serve(self)

    do_POST = do_GET

    def log_message(self, *arguments):
        pass


class FakeWeb:
    """Every class attribute is a switch: pass it by keyword, or set it at any time."""

    scheme = ""
    username = "admin"
    password = ""  # none: no login is needed
    algorithm = "MD5"  # of HTTP digest
    tls = None  # a server's SSLContext
    fault = ""  # one of FAULTS
    canned = None  # (status, body), in place of every answer
    delay = 0.0  # [s] before every answer
    clock_offset = 0.0  # [s]
    date_offset = 0.0  # [s] by which the Date header is wrong even by that clock
    stuck = False  # it accepts moves, and makes none
    sweep = (1.0, 1.0)  # real degrees for each that it reports, in pan and tilt
    signs = (1, 1)

    def __init__(self, speed=60.0, **switches):
        for name, value in switches.items():
            assert hasattr(self, name), f"no switch {name}"
            setattr(self, name, value)
        self.mechanism = Mechanism(speed)
        self.presets = {"Gate": Position(40.0, -10.0, 0.0), "Café & yard": Position(-60.0, -20.0, 0.0)}
        self.moves = []  # a Position, or a preset's name
        self.stops = 0
        self.requests = []
        self.nonce = secrets.token_hex(8)
        self._counts = set()
        self._thread = None
        self._socket = self._bind(0)
        self.port = self._socket.getsockname()[1]

    def __enter__(self):
        self.plug()
        return self

    def __exit__(self, *error):
        self.unplug()
        self._socket.close()

    @property
    def url(self):
        return f"{self.scheme}{'s' if self.tls else ''}://{self.username}@127.0.0.1:{self.port}"

    def plug(self):
        if not self._thread:
            self._socket.listen(16)
            self._unplugged = threading.Event()
            self._thread = threading.Thread(target=self._accept, args=(self._unplugged,), daemon=True)
            self._thread.start()

    def unplug(self):
        """Connections are refused. The port stays bound, so that nothing else is given it."""
        if self._thread:
            self._unplugged.set()
            socket.create_connection(("127.0.0.1", self.port), 5).close()
            self._thread.join()
            self._socket.close()
            self._thread, self._socket = None, self._bind(self.port)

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

    def answer(self, request):
        """(status, body), and any further header lines."""
        raise NotImplementedError

    def stray(self):
        """A sound body, for a question that nobody asked."""
        raise NotImplementedError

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

    def serve(self, request):
        self.requests.append(request)
        fault, send, wait = self.fault, request.wfile.write, self._unplugged.wait
        if fault == "silent":
            wait(10)
        if fault in ("silent", "hang_up") or wait(self.delay):
            return
        instead = {
            "redirect": (302, "", f"Location: http://127.0.0.1:{self.port}/elsewhere"),
            "busy": (503, "<html>Busy"),
            "stray": (200, self.stray()),
        }
        status, body, *lines = instead.get(fault) or self.canned or self.answer(request)
        body = b" " * 2**21 if fault == "oversized" else body if isinstance(body, bytes) else body.encode()
        lines.append(f"Date: {formatdate(time() + self.clock_offset + self.date_offset, usegmt=True)}")
        head = "\r\n".join([f"HTTP/1.1 {status} X", *lines, f"Content-Length: {len(body)}", "", ""]).encode()
        if fault == "late":  # only once the client has given up
            select.select([request.connection], [], [], 10)
        if fault.startswith("drip"):
            send(b"HTTP/1.1 200 OK\r\nX-Drip: " + (b"1\r\n\r\n" if fault == "drip_body" else b""))
            while not wait(0.01):
                send(b"x")
        elif fault == "endless":
            send(b"HTTP/1.1 200 OK\r\n\r\n")
            while not wait(0):
                send(b" " * 2**16)
        elif fault == "not_http":
            send(f"RTSP/1.0 {self.password}\r\n\r\n".encode())
        elif fault == "bad_chunk":
            send(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n")
        else:
            send(head + (body[:-3] if fault == "partial" else body))

    @staticmethod
    def _bind(port):
        bound = socket.socket()
        bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
        bound.bind(("127.0.0.1", port))
        return bound

    def _accept(self, unplugged):
        while True:
            connection, peer = self._socket.accept()
            if unplugged.is_set():
                connection.close()
                return
            threading.Thread(target=self._talk, args=(connection, peer), daemon=True).start()

    def _talk(self, connection, peer):
        connection.settimeout(10)
        with (
            contextlib.suppress(OSError),
            connection,
            self.tls.wrap_socket(connection, server_side=True) if self.tls else connection as stream,
        ):
            _Handler(stream, peer, self)
