"""`anaconda-ros frigate`: turn Frigate's MQTT events into detections."""

import argparse
import os
from functools import partial

from anaconda_ros.cli.common import add_login_arguments, bounded, print_notes, require_ros
from anaconda_ros.errors import InputError
from anaconda_ros.nodes.frigate.bridge import BridgeSettings
from anaconda_ros.nodes.frigate.broker import read_broker
from anaconda_ros.nodes.frigate.connection import import_paho
from anaconda_ros.nodes.frigate.sources import USUAL_SIZE, choose_sources
from anaconda_ros.nodes.messages.checks import frame_name
from anaconda_ros.nodes.options import checked_namespace
from anaconda_ros.site import load_site

_DEFAULTS = BridgeSettings()
_LONGEST_PREFIX = 200  # characters


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.allow_abbrev = False  # else `--password=SECRET` would be ambiguous, and the error message would repeat it
    parser.add_argument("site", type=os.path.expanduser, metavar="SITE", help="site file")

    group = parser.add_argument_group("the broker")
    group.add_argument("--broker", required=True, metavar="URL", help="mqtt://HOST[:PORT], or mqtts:// for TLS")
    add_login_arguments(group)
    text = "certificate authorities to trust for mqtts://, as a PEM file (default: the system's)"
    group.add_argument("--ca-file", default="", metavar="FILE", help=text)

    group = parser.add_argument_group("Frigate")
    text = "pair Frigate's camera NAME with the site's camera ID; may be repeated (default: pair equal names)"
    group.add_argument("--camera", action="append", default=[], metavar="NAME=ID", help=text)
    text = f"size in pixels of Frigate's detect stream, for all cameras or one; may be repeated (default: {USUAL_SIZE})"
    group.add_argument("--detect-size", action="append", default=[], metavar="[NAME=]WxH", help=text)
    text = "Frigate's MQTT topic_prefix (default: %(default)s)"
    group.add_argument("--prefix", default=_DEFAULTS.prefix, metavar="TOPIC", help=text)
    text = "kinds of object to pass on (default: %(default)s)"
    group.add_argument("--labels", default=",".join(_DEFAULTS.labels), metavar="A,B", help=text)
    text = "longest delay of Frigate's video behind the camera, in seconds (default: %(default)s)"
    group.add_argument("--latency", type=bounded(float, 0, 10), default=_DEFAULTS.latency, metavar="S", help=text)

    group = parser.add_argument_group("ROS")
    group.add_argument("--fleet", default="", metavar="NAMESPACE", help="namespace of the fleet (default: /)")
    text = "ROS frame of the site's coordinates (default: %(default)s)"
    group.add_argument("--frame", default=_DEFAULTS.frame, help=text)
    text = "detection messages per second for each camera (default: %(default)g)"
    group.add_argument("--rate", type=bounded(float, 0.1, 50), default=_DEFAULTS.rate, metavar="HZ", help=text)


def execute(arguments: argparse.Namespace) -> int:
    broker = read_broker(
        arguments.broker,
        username=arguments.username,
        password_env=arguments.password_env,
        password_file=arguments.password_file,
        ca_file=arguments.ca_file,
    )
    settings = BridgeSettings(
        prefix=_prefix(arguments.prefix),
        labels=_labels(arguments.labels),
        latency=arguments.latency,
        fleet=checked_namespace(arguments.fleet, "--fleet"),
        frame=frame_name(arguments.frame),
        rate=arguments.rate,
    )
    if not (settings.frame and settings.frame.isprintable()):
        raise InputError("--frame: must be a frame's name")
    site = load_site(arguments.site)
    sources, notes = choose_sources(site, arguments.camera, arguments.detect_size)
    import_paho()
    require_ros()
    from anaconda_ros.nodes.frigate.node import run_bridge
    from anaconda_ros.nodes.runtime import run_executable

    print_notes(notes)
    return run_executable(partial(run_bridge, site=site, sources=sources, settings=settings, broker=broker))


def _prefix(text: str) -> str:
    prefix = text.rstrip("/")
    if not 0 < len(prefix) <= _LONGEST_PREFIX or not prefix.isprintable() or "+" in prefix or "#" in prefix:
        raise InputError(f"--prefix: must be the start of a topic, with no + or #, not {text!r}")
    return prefix


def _labels(text: str) -> frozenset[str]:
    labels = frozenset(label.strip() for label in text.split(",")) - {""}
    if not labels:
        raise InputError("--labels: name at least one, as in person,car")
    return labels
