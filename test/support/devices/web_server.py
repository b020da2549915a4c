"""An HTTP server on the loopback interface, which can be unplugged and can spoil its replies."""

import contextlib
import select
import socket
import threading
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler
from time import time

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
    "huge_headers": "larger than",
    "negative_chunk": "larger than",
    "endless_continue": "in time",
    "redirect": "redirects",
    "busy": "HTTP 503",
    "stray": "not an answer to",
}


class _Handler(BaseHTTPRequestHandler):
    timeout = 10

    def do_GET(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.serve(self)

    do_POST = do_GET

    def log_message(self, *arguments):
        pass


class WebServer:
    """Every class attribute is a switch: pass it by keyword, or set it at any time."""

    password = ""  # none: no login is needed
    tls = None  # a server's SSLContext
    fault = ""  # one of FAULTS
    canned = None  # (status, body), in place of every answer
    rewrite = None  # a function that changes the bytes of every body
    delay = 0.0  # [s] before every answer
    clock_offset = 0.0  # [s]
    date_offset = 0.0  # [s] by which the Date header is wrong even by that clock; None for no such header

    def __init__(self, **switches):
        for name, value in switches.items():
            assert hasattr(self, name), f"no switch {name}"
            setattr(self, name, value)
        self.requests = []
        self._thread = None
        self._socket = self._bind(0)
        self.port = self._socket.getsockname()[1]

    def __enter__(self):
        self.plug()
        return self

    def __exit__(self, *error):
        self.unplug()
        self._socket.close()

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

    def answer(self, request):
        """(status, body), and any further header lines."""
        raise NotImplementedError

    def stray(self):
        """A sound body, for a question that nobody asked."""
        raise NotImplementedError

    def serve(self, request):
        self.requests.append(request)
        fault = self.fault  # read once, since a test may change it meanwhile
        if fault == "silent":
            self._unplugged.wait(10)
        if fault in ("silent", "hang_up") or self._unplugged.wait(self.delay):
            return
        head, body = self._reply_to(request, fault)
        self._send(request, head, body, fault)

    def _reply_to(self, request, fault):
        instead = {
            "redirect": (302, "", f"Location: http://127.0.0.1:{self.port}/elsewhere"),
            "busy": (503, "<html>Busy"),
            "stray": (200, self.stray()),
        }
        status, body, *lines = instead.get(fault) or self.canned or self.answer(request)
        if fault == "oversized":
            body = b" " * 2**21
        elif isinstance(body, str):
            body = body.encode()
        if self.rewrite:
            body = self.rewrite(body)
        if self.date_offset is not None:
            lines.append(f"Date: {formatdate(time() + self.clock_offset + self.date_offset, usegmt=True)}")
        head = "\r\n".join([f"HTTP/1.1 {status} X", *lines, f"Content-Length: {len(body)}", "", ""])
        return head.encode(), body

    def _send(self, request, head, body, fault):
        send, wait = request.wfile.write, self._unplugged.wait
        if fault == "late":  # only once the client has given up
            select.select([request.connection], [], [], 10)
        if fault.startswith("drip"):
            send(b"HTTP/1.1 200 OK\r\nX-Drip: " + (b"1\r\n\r\n" if fault == "drip_body" else b""))
            while not wait(0.01):
                send(b"x")
        elif fault in ("endless", "negative_chunk"):
            chunk = b"Transfer-Encoding: chunked\r\n\r\n-1" if fault == "negative_chunk" else b""
            send(b"HTTP/1.1 200 OK\r\n" + chunk + b"\r\n")
            while not wait(0):
                send(b" " * 2**16)
        elif fault == "endless_continue":
            while not wait(0):
                send(b"HTTP/1.1 100 Continue\r\n\r\n" * 100)
        elif fault == "huge_headers":
            send(b"HTTP/1.1 200 OK\r\n" + (b"X-Filler: " + b"x" * 2**15 + b"\r\n") * 40 + b"\r\n")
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
