"""A VISCA camera for tests: its packets and Sony's header. It shares no packet code with the driver."""

import re
import time

from support.devices.visca_commands import ViscaCommands
from support.devices.visca_faults import Faults
from support.devices.visca_server import ViscaServer


class FakeVisca(ViscaServer, ViscaCommands):
    """`link` is tcp, udp, sony or serial. The other keywords are those of Faults."""

    def __init__(self, link="tcp", speed=600.0, model="ptzoptics", host="127.0.0.1", addresses=(1,), **faults):
        faults = Faults(**faults)
        ViscaServer.__init__(self, link, host, model, faults)
        ViscaCommands.__init__(self, model, speed, faults)
        self.addresses = addresses
        self.resets = 0
        self.requests = []  # every packet or datagram, as it came
        self._last_sequence = None  # None until the first RESET after a boot

    def _reboot(self):
        self._buffers.clear()
        self._last_sequence = None

    def _tick(self):
        if not (self.faults.late_completions or self.faults.late_failures):
            self._complete()

    def _request(self, data, write):
        faults = self.faults
        if not self._plugged:
            return
        self.requests.append(data)
        if faults.lose_requests or faults.silent:
            faults.lose_requests = max(0, faults.lose_requests - 1)
            return
        text, number = data.hex(), ""
        if self.link == "sony":
            kind, length, number, text = text[:4], text[4:8], text[8:16], text[16:]
            if not self._sony_header_passes(kind, length, number, text, write):
                return
        if text == "883001ff":
            faults.unnumbered = False
            self._emit(write, number, f"88300{len(self.addresses) + 1}ff")
        match = re.fullmatch("8([1-7])(.+)ff", text)
        if match and int(match[1]) in self.addresses and not faults.unnumbered:
            header = faults.header or f"{8 + int(match[1]):x}0"
            self._obey(match[2], lambda body: self._reply(write, number, header, body))

    def _sony_header_passes(self, kind, length, number, text, write):
        if not text or int(length, 16) * 2 != len(text):
            return False
        if (kind, text) == ("0200", "01"):
            self.resets, self._last_sequence = self.resets + 1, -1
            if not self.faults.ignores_reset:
                self._emit(write, number, "01", "0201")
        elif kind != ("0110" if text[2:4] == "09" else "0100"):
            self._emit(write, number, "0f02", "0200")
        elif self.faults.ignores_reset or (self._last_sequence is not None and int(number, 16) > self._last_sequence):
            self._last_sequence = int(number, 16)
            return True
        elif not self.faults.quiet_sequence:
            self._emit(write, number, "0f01", "0200")
        return False

    def _reply(self, write, number, header, body):
        faults, text = self.faults, f"{header}{body}ff"
        if faults.stray:  # a network change, another camera's position, and a completion of nobody's command
            for stray in (f"{header}38ff", f"f050{'01' * 8}ff", f"{header}53ff"):
                self._emit(write, number, stray)
        if faults.outdated:
            self._emit(write, "0000ffff", f"{header}50{'00' * 8}ff")
        if faults.oversized:
            self._emit(write, number, f"{header}50{'01' * 1500}ff")
        if faults.malformed:
            for bad in (f"{header}50{'7a' * 8}ff", f"{header}5001ff", "ffff", f"{header}ff", f"{header}60ff", "00"):
                self._emit(write, number, bad)
        elif faults.babble:
            self._emit(write, number, f"{header}51ff")
        else:
            self._emit(write, number, text[:-2] if faults.truncated else text)

    def _emit(self, write, number, text, kind="0111"):
        if self.link == "sony":
            text = f"{kind}{len(text) // 2:04x}{'00000001' if self.faults.sequence_one else number}{text}"
        data = bytes.fromhex(text)
        for piece in [bytes([byte]) for byte in data] if self.faults.partial else [data]:
            self._outbox.append((time.monotonic() + self.faults.delay, write, piece))
