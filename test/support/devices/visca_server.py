"""The loopback socket or pseudo-terminal of a VISCA test camera, and the thread that serves it."""

import contextlib
import os
import select
import socket
import threading
import time
import tty


class ViscaServer:
    """A subclass takes each request in `_request`, and puts its replies in `_outbox`."""

    running = ()  # all that are serving now

    def __init__(self, link, host, model, faults):
        assert link in ("tcp", "udp", "sony", "serial") and host.startswith("127.")
        self.link = link
        self.host = host
        self.model = model
        self.faults = faults
        self.senders = set()
        self._outbox = []  # when, how and what
        self._streams = {}  # descriptor: unfinished input
        self._clients = {}
        self._plugged = True
        self._ending = False
        self._lock = threading.Lock()

    def __enter__(self):
        self._owned = contextlib.ExitStack()
        query = f"?model={self.model}"
        if self.link == "serial":
            self._master, slave = os.openpty()
            tty.setraw(slave)
            os.set_blocking(self._master, False)
            self._owned.callback(os.close, self._master)
            self._owned.callback(os.close, slave)
            self._streams[self._master] = b""
            self.url = f"visca+serial://{os.ttyname(slave)}{query}"
        else:
            self.port = 0
            self._bind()
            self.url = f"visca+{'tcp' if self.link == 'tcp' else 'udp'}://{self.host}:{self.port}{query}"
            if self.link == "tcp":
                self._socket.listen()
            else:
                framing = "sony" if self.link == "sony" else "raw"
                self.url += f"&framing={framing}&local_port={self.faults.reply_port}"
                self._other = self._owned.enter_context(socket.socket(type=socket.SOCK_DGRAM))
                self._other.bind((self.host, 0))
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()
        ViscaServer.running += (self,)
        return self

    def __exit__(self, *_):
        ViscaServer.running = tuple(server for server in ViscaServer.running if server is not self)
        self._ending = True
        self._thread.join(10)
        for descriptor in list(self._clients):
            self._hang_up(descriptor)
        self._owned.close()

    def unplug(self):
        """TCP connections end and new ones are refused; the other links fall silent."""
        with self._lock:
            self._plugged = False
            self._outbox.clear()
            self._reboot()
            if self.link == "tcp":
                for descriptor in list(self._clients):
                    self._hang_up(descriptor)
                # Closing alone would leave it listening until the other thread's poll ends, to swallow a connection.
                with contextlib.suppress(OSError):
                    self._socket.shutdown(socket.SHUT_RDWR)
                self._socket.close()
                self._bind()  # but not listening: it keeps the address

    def plug(self):
        """Back at the same address, and as after a reboot: it has forgotten the sequence number."""
        with self._lock:
            self._plugged = True
            self._reboot()
            if self.link == "tcp":
                self._socket.listen()

    def _request(self, data, write):
        """Take one packet or datagram. `write` sends bytes back to where it came from."""
        raise NotImplementedError

    def _tick(self):
        """Called every few milliseconds."""
        raise NotImplementedError

    def _reboot(self):
        """Forget all that a power cut would."""
        raise NotImplementedError

    def _bind(self):
        kind = socket.SOCK_STREAM if self.link == "tcp" else socket.SOCK_DGRAM
        self._socket = self._owned.enter_context(socket.socket(type=kind))
        first = not self.port
        if first:  # before the options, with which two cameras could be given the same port
            self._socket.bind((self.host, 0))
        if self.link == "tcp":
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)  # the old listener may linger in a poll
        if not first:
            self._socket.bind((self.host, self.port))
        self._socket.setblocking(False)
        self.port = self._socket.getsockname()[1]

    def _hang_up(self, descriptor):
        del self._streams[descriptor]
        self._clients.pop(descriptor).close()

    def _serve(self):
        while not self._ending:
            self.serve_once(wait_ms=1 if self._outbox else 10)

    def serve_once(self, wait_ms):
        """Take what has arrived, and send the replies that are due. Any thread may call this."""
        poll = select.poll()
        with self._lock:
            listens = self.link != "serial" and (self._plugged or self.link != "tcp")
            for descriptor in [*self._streams, *([self._socket] if listens else [])]:
                poll.register(descriptor, select.POLLIN)
        ready = poll.poll(wait_ms)
        with self._lock:
            for descriptor, _ in ready:
                with contextlib.suppress(OSError):
                    self._read(descriptor)
            self._tick()
            self._flush()

    def _flush(self):
        while self._outbox and self._outbox[0][0] <= time.monotonic():
            _, write, data = self._outbox.pop(0)
            with contextlib.suppress(OSError):
                write(data)
            if self.faults.babble and not self._outbox:
                self._outbox.append((0, write, data))
            if self.faults.partial or self.faults.babble:
                return

    def _read(self, descriptor):
        if descriptor in self._streams:
            client, data = self._clients.get(descriptor), b""
            try:
                data = os.read(descriptor, 4096)
            except BlockingIOError:
                return
            except ConnectionError:
                pass
            if client and not data:
                return self._hang_up(descriptor)
            *whole, self._streams[descriptor] = (self._streams[descriptor] + data).split(b"\xff")
            for request in whole:
                self._request(request + b"\xff", client.send if client else lambda out: os.write(descriptor, out))
        elif self.link == "tcp":
            client, _ = self._socket.accept()
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            client.setblocking(False)
            self._clients[client.fileno()], self._streams[client.fileno()] = client, b""
        else:
            data, source = self._socket.recvfrom(4096)
            self.senders.add(source)
            out = self._other if self.faults.other_source_port else self._socket
            self._request(data, lambda reply: out.sendto(reply, (source[0], self.faults.reply_port or source[1])))
