"""Several hosts on one machine: network namespaces of our own, joined by a switch that can lose, delay and cut.

Nothing here touches the machine's own network. The namespaces have no names, and vanish with their processes.
"""

import collections
import contextlib
import fcntl
import json
import os
import random
import selectors
import socket
import struct
import subprocess
import sys
import threading
import time
import uuid
from pathlib import Path


def unavailable():
    """Return why there can be no Lan here, or None."""
    try:
        trial = "mount -t tmpfs none /dev/shm && ip tuntap add t mode tap"
        subprocess.run(["unshare", "-nm", "sh", "-c", trial], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        return "needs the right to make network namespaces, and iproute2"
    return None


class Host:
    def __init__(self, number, folder):
        self.address, self.mac = f"10.77.0.{number + 1}", bytes([2, 0, 0, 0, 0, number + 1])
        self.sent = self.received = 0  # bytes of Ethernet frames
        self.sent_ipv4 = 0
        self.is_mute = False  # whether all that it sends is lost
        self.side = 0  # frames pass only between hosts of one side
        (folder / f"machine-id-{number}").write_text(uuid.uuid4().hex)
        ours, theirs = socket.socketpair()
        arguments = [self.address, self.mac.hex(":"), folder / f"machine-id-{number}"]
        self.keeper = subprocess.Popen(["unshare", "-nm", sys.executable, "-S", __file__, *arguments], stdin=theirs)
        theirs.close()
        self.socket, self.tap = ours, socket.recv_fds(ours, 1, 1)[1][0]
        self.enter = ["nsenter", "-t", str(self.keeper.pid), "-n", "-m", f"--wd={folder}"]


def _keep(address, mac, machine_id):
    """In a new namespace: look like a machine of its own to DDS, and hand over the other end of eth0."""
    tap = os.open("/dev/net/tun", os.O_RDWR | os.O_NONBLOCK)
    fcntl.ioctl(tap, 0x400454CA, struct.pack("16sH22x", b"eth0", 0x1002))  # TUNSETIFF, IFF_TAP | IFF_NO_PI
    script = f"""
        mount -t tmpfs none /dev/shm
        if [ -e /etc/machine-id ]; then mount --bind "$0" /etc/machine-id; fi
        ip link set lo up
        ip link set eth0 address {mac} txqueuelen 10000
        ip address add {address}/24 dev eth0
        ip link set eth0 up
        ip route add 224.0.0.0/4 dev eth0
    """
    subprocess.run(["sh", "-ec", script, machine_id], check=True)
    socket.send_fds(socket.socket(fileno=os.dup(0)), [b"."], [tap])
    os.execvp("cat", ["cat"])  # until the test closes its end of the socket


class Lan(contextlib.AbstractContextManager):
    def __init__(self, hosts, folder, loss=0.0, delay=0.0, multicast=True):
        self.folder, self.loss, self.delay, self.multicast = Path(folder), loss, delay, multicast
        self.hosts = [Host(number, self.folder) for number in range(hosts)]
        self.commands, self.running = [], True
        self.switch = threading.Thread(target=self._switch, daemon=True)
        self.switch.start()

    def start(self, host, *command, **environment):
        """A Command on that host, with ROS's usual discovery: the namespace is what keeps it on this machine."""
        from support.ros import Command

        settings = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET", "ROS_LOG_DIR": self.folder / "log"} | environment
        line = [*self.hosts[host].enter, "env", *(f"{key}={value}" for key, value in settings.items()), *command]
        self.commands.append(Command(line, self.folder, f"lan{len(self.commands)}"))
        return self.commands[-1]

    def run(self, host, *arguments, **environment):
        return self.start(host, sys.executable, "-m", "anaconda_ros", "run", *arguments, **environment)

    def start_discovery_server(self, host):
        """Fast DDS's. Returns what its clients need in their environment."""
        from anaconda_ros.nodes.bringup.package_files import dds_profile

        address = self.hosts[host].address
        # Version 3 of the server wants the number of its action first, and version 2 an id.
        first = ["-i", 0] if dds_profile("default")["FASTRTPS_DEFAULT_PROFILES_FILE"] else [42]
        self.start(host, "fast-discovery-server", *first, "-l", address, "-p", 11811)
        return {"ROS_DISCOVERY_SERVER": f"{address}:11811"}

    def probe(self, host, **environment):
        """A function that gives the latest diagnostics which that host has heard."""
        command = self.start(host, sys.executable, Path(__file__).with_name("lan_probe.py"), **environment)
        file = self.folder / f"probe-{command.process.pid}.json"
        return lambda: json.loads(file.read_text()) if file.exists() else {}

    def until(self, condition, timeout=60):
        deadline = time.monotonic() + timeout
        while not (value := condition()):
            assert time.monotonic() < deadline, "\n".join(["timed out", *(c.log[-1500:] for c in self.commands[-9:])])
            time.sleep(0.2)
        return value

    def _switch(self):
        # A real switch does not wait for the hosts' processors. DDS takes such a delay for loss, and sends again.
        with contextlib.suppress(OSError):
            os.sched_setscheduler(threading.get_native_id(), os.SCHED_RR, os.sched_param(1))
        by_mac, chance, queue = {host.mac: host for host in self.hosts}, random.Random(0), collections.deque()
        with selectors.DefaultSelector() as selector:
            for host in self.hosts:
                selector.register(host.tap, selectors.EVENT_READ, host)
            while self.running:
                for key, _ in selector.select(max(0, queue[0][0] - time.monotonic()) if queue else 0.1):
                    frame, source = os.read(key.fd, 65536), key.data
                    source.sent += len(frame)
                    source.sent_ipv4 += frame[12:14] == b"\x08\x00"
                    if source.is_mute:
                        continue
                    to_all = self.multicast or frame[:6] == b"\xff" * 6
                    for host in [by_mac[frame[:6]]] if frame[:6] in by_mac else self.hosts if to_all else ():
                        if host is not source and host.side == source.side and chance.random() >= self.loss:
                            queue.append((time.monotonic() + self.delay, host, frame))
                while queue and queue[0][0] <= time.monotonic():
                    _, host, frame = queue.popleft()
                    host.received += os.write(host.tap, frame)

    def __exit__(self, *_):
        from support.ros import end_all

        end_all(self.commands)
        self.running = False
        self.switch.join()
        for host in self.hosts:
            os.close(host.tap)
            host.socket.close()
            host.keeper.wait()


if __name__ == "__main__":
    _keep(*sys.argv[1:])
