"""The world node's subscriptions: the latest from every camera."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

from rclpy.node import Node

from anaconda_ros.msg import CameraAction, Neighbors
from anaconda_ros.nodes.messages import LATEST, Heard, Report, flood_limit, is_id, read_action, read_report
from anaconda_ros.nodes.subscription import Inlet, Refusals

MAX_CAMERAS = 5000


def cameras_in_graph(node: Node) -> set[str]:
    """The ids in the node's namespace whose action topic DDS knows of."""
    prefix = node.get_namespace().rstrip("/") + "/"
    topics = (topic for topic, types in node.get_topic_names_and_types() if "anaconda_ros/msg/CameraAction" in types)
    return {name for topic in topics if is_id(name := topic.removeprefix(prefix).removesuffix("/action"))}


@dataclass(frozen=True)
class Watched:
    """The latest sound messages of one camera."""

    heard: Heard | None = None
    report: Report | None = None


class Watcher:
    """Watches the site's cameras and, after `look_around`, any others in the namespace."""

    def __init__(
        self, node: Node, ids: Iterable[str], rate: float, now: Callable[[], float], on_news: Callable[[str], None]
    ) -> None:
        self.cameras: dict[str, Watched] = {}
        self.refusals = Refusals()
        self._node, self._limit, self._now, self._on_news = node, flood_limit(rate), now, on_news
        self._inlets: dict[str, list[Inlet]] = {}
        self._of_site = list(ids)
        for name in self._of_site:
            self._watch(name)

    def look_around(self) -> None:
        """Take up cameras that are in no site file of ours, and let go of those that have gone again."""
        for name in sorted(cameras_in_graph(self._node) - self.cameras.keys()):
            if len(self.cameras) < MAX_CAMERAS and self._node.count_publishers(f"{name}/action"):
                self._watch(name)
        for name in self.cameras.keys() - set(self._of_site):
            if not self._node.count_publishers(f"{name}/action"):
                del self.cameras[name]
                for inlet in self._inlets.pop(name):
                    inlet.close()
        for inlet in (inlet for inlets in self._inlets.values() for inlet in inlets):
            inlet.open()

    def _watch(self, name: str) -> None:
        self.cameras[name], self._inlets[name] = Watched(), []
        for kind, topic, receive in (
            (CameraAction, "action", self._on_action),
            (Neighbors, "neighbors", self._on_report),
        ):
            inlet = Inlet(
                self._node, kind, f"{name}/{topic}", LATEST, partial(receive, name), self.refusals, self._limit
            )
            inlet.open()
            self._inlets[name].append(inlet)

    def _on_action(self, name: str, message: CameraAction) -> None:
        self.cameras[name] = replace(self.cameras[name], heard=read_action(name, message, self._now()))
        self._on_news(name)

    def _on_report(self, name: str, message: Neighbors) -> None:
        self.cameras[name] = replace(self.cameras[name], report=read_report(name, message))
        self._on_news(name)
