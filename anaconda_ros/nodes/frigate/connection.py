"""A connection to the MQTT broker that reconnects by itself. It works with paho-mqtt 1.6 and 2.

It has its own thread, because paho's thread does not say why an attempt failed, and ends on an exception.
"""

import ssl
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from anaconda_ros.errors import RunError
from anaconda_ros.nodes.frigate.broker import Broker

_KEEPALIVE = 5  # [s] a broker that vanishes is noticed within twice this
_FIRST_PAUSE, _LONGEST_PAUSE = 0.5, 15.0  # [s] between attempts
_POLL_PERIOD = 0.2  # [s]
_BAD_LOGIN = (4, 5, 134, 135)  # MQTT 3's two codes, and MQTT 5's, which paho 2 converts them to
_REFUSED = 128  # a subscription with this code or a higher one was denied
_NO_BROKER = "it did not answer as a broker does; check the port, and mqtt:// against mqtts://"


def import_paho() -> Any:
    """Import paho's client module, which only this bridge needs."""
    try:
        from paho.mqtt import client
    except ImportError:
        raise RunError("this needs paho-mqtt: apt install python3-paho-mqtt, or pip install paho-mqtt") from None
    return client


def pauses() -> Iterator[float]:
    """Yield the seconds to wait after each consecutive failure."""
    pause = _FIRST_PAUSE
    while True:
        yield pause
        pause = min(2 * pause, _LONGEST_PAUSE)


class Connection:
    """A subscriber that never publishes. Both callbacks run on its thread.

    `on_state` gets whether we are subscribed. `on_message` gets the topic, the payload and whether it was retained.
    """

    def __init__(
        self,
        broker: Broker,
        topics: Sequence[str],
        on_state: Callable[[bool], None],
        on_message: Callable[[str, bytes, bool], None],
    ) -> None:
        self.problem = ""  # why we are not connected; empty also during the first attempt
        self._paho = import_paho()
        self._broker, self._topics = broker, topics
        self._on_state, self._on_message = on_state, on_message
        self._refusal = ""  # why the broker rejected this attempt
        self._subscribed = False  # whether this attempt succeeded
        self._stopping = threading.Event()
        # A daemon, since nothing can interrupt the look-up of a name, or a TLS handshake.
        self._thread = threading.Thread(target=self._keep_connected, name="mqtt", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(timeout=5 * _POLL_PERIOD)

    def _keep_connected(self) -> None:
        waits = pauses()
        while not self._stopping.is_set():
            began = time.monotonic()
            problem = self._attempt()
            if self._stopping.is_set():
                return
            self.problem = f"{self._broker}: {problem}"
            self._on_state(False)
            if self._subscribed and time.monotonic() - began > _LONGEST_PAUSE:  # a short connection does not count
                waits = pauses()
            self._stopping.wait(next(waits))

    def _attempt(self) -> str:
        """Connect, listen until the connection ends, and return the reason why it ended."""
        self._refusal, self._subscribed = "", False
        client = self._new_client()
        try:
            client.connect(self._broker.host, self._broker.port, keepalive=_KEEPALIVE)
            while not self._stopping.is_set() and not self._refusal:
                if client.loop(timeout=_POLL_PERIOD) != self._paho.MQTT_ERR_SUCCESS:
                    break
        except ssl.SSLCertVerificationError as error:
            return f"its certificate is not trusted ({error.verify_message}); check the host's name and --ca-file"
        except ssl.SSLError:
            return "TLS failed; check that this port is for mqtts://, and asks for no client certificate"
        except ConnectionResetError:  # this is how a broker without TLS answers a handshake
            return _NO_BROKER
        except OSError as error:
            return f"cannot connect: {error.strerror or 'no answer'}"
        except Exception as error:  # paho raises many kinds of error if the server is not a broker
            return f"cannot read what it sent ({type(error).__name__})"
        finally:
            with suppress(Exception):
                client.disconnect()
        if self._subscribed:
            return "the connection was lost"
        return self._refusal or _NO_BROKER

    def _new_client(self) -> Any:
        """Make a client with a clean session, since events that the broker kept for us would be stale."""
        if hasattr(self._paho, "CallbackAPIVersion"):
            client = self._paho.Client(self._paho.CallbackAPIVersion.VERSION2)
        else:
            client = self._paho.Client()
        if self._broker.username:
            client.username_pw_set(self._broker.username, self._broker.password or None)
        if self._broker.tls:
            client.tls_set_context(self._broker.tls)
        client.on_connect, client.on_subscribe, client.on_message = self._connected, self._granted, self._received
        return client

    def _connected(self, client: Any, _userdata: Any, _flags: Any, code: Any, _properties: Any = None) -> None:
        if _number(code) in _BAD_LOGIN:
            self._refusal = "it refused the login; check --username and the password"
        elif _number(code):
            self._refusal = f"it refused the connection, with code {_number(code)}"
        else:
            client.subscribe([(topic, 0) for topic in self._topics])

    def _granted(self, _client: Any, _userdata: Any, _id: int, codes: Sequence[Any], _properties: Any = None) -> None:
        refused = [topic for topic, code in zip(self._topics, codes, strict=False) if _number(code) >= _REFUSED]
        if refused:
            self._refusal = f"it does not let this user subscribe to {', '.join(refused)}"
            return
        self._subscribed, self.problem = True, ""
        self._on_state(True)

    def _received(self, _client: Any, _userdata: Any, message: Any) -> None:
        self._on_message(message.topic, message.payload, bool(message.retain))


def _number(code: Any) -> int:
    """paho 1.6 gives a number, and paho 2 an object."""
    return getattr(code, "value", code)
