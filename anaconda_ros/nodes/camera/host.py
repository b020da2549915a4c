"""What the cameras of one process share."""

import os
import sys
import time
import uuid
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from rcl_interfaces.msg import IntegerRange, ParameterDescriptor
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.parameter_service import ParameterService

from anaconda_ros.coverage import Coverage
from anaconda_ros.errors import InputError
from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.diagnostics import Diagnostics
from anaconda_ros.nodes.health import Health
from anaconda_ros.nodes.options import OPTIONS, Option, Options
from anaconda_ros.nodes.parameter_files import Entry, entries_only_for, files_in, parameters_in, read_entries
from anaconda_ros.nodes.runtime import declare, declare_options
from anaconda_ros.nodes.shared_settings import Settings, run_settings, site_settings
from anaconda_ros.site.ids import is_id

_ALONE = Option(True, "end after the last round, rather than wait for the world node to")
_CAMERA_ENTRIES = Option("", "the parameter file of a launch or a run, of which only entries for one camera are read")
_PER_CAMERA = ("policy", "neighbors", "seed", "rate", "timeout", "frame", "standard_outputs", "links")
_GRAPH_KEPT = 2.0  # [s] for which we cache the ROS graph, since a query takes time in proportion to the fleet
_MOST_WITH_SERVICES = 100  # cameras in lockstep by requests


class Host(Node):
    """The process's own node. It holds the parameters, and makes each camera's agent and ROS node from them."""

    def __init__(self) -> None:
        name = f"cameras_{os.getpid()}_{uuid.uuid4().hex[:4]}"  # unique among all hosts
        super().__init__(name, start_parameter_services=False)
        self.options = declare_options(self)
        self.alone: bool = declare(self, "alone", _ALONE)
        self.site = self.options.load()
        self.objective = Coverage(self.site)
        # Neither ends with a slash, so the root namespace is an empty string.
        self.namespace: str = self.get_namespace().rstrip("/")
        self.fleet = self.options.fleet_of(self.namespace).rstrip("/")

        # A node's parameter services are 12 DDS endpoints, and discovery takes time by the square of all endpoints.
        # With links by subscription, every node has them. With links by request, a free-running fleet has only the
        # cameras' services, and a large lockstep run, where nothing can be set, has only this node's.
        self._by_requests = self.options.links == "requests"
        if not (self._by_requests and self.options.rate):
            ParameterService(self)
        is_large = len(self.site.cameras) > _MOST_WITH_SERVICES
        self._cameras_have_services = not (self._by_requests and is_large and not self.options.rate)
        if not self._cameras_have_services:
            self.get_logger().info(f"over {_MOST_WITH_SERVICES} cameras in lockstep: their nodes serve no parameters")

        self._entries = read_entries([*files_in(sys.argv), declare(self, "camera_entries", _CAMERA_ENTRIES)])
        self._warn_of_misaddressed_entries()
        self._topics: dict[str, list[str]] = {}
        self._sees_world = False
        self._graph_time = -_GRAPH_KEPT
        self.gather_health: Callable[[], list[Health]] = list  # set once the cameras exist
        self.diagnostics = Diagnostics(self, self.fleet, lambda: self.gather_health())

    def make_agent(self, i: int) -> Agent:
        """Return the agent of the site's camera i, with that camera's own options."""
        site, camera = self.site, self.site.cameras[i]
        options = self._options_of(camera.id)
        if options.neighbors >= 0:
            camera = replace(camera, neighbors=options.neighbors)
        # In a free-running fleet, a robot need not be where the site file puts it.
        in_range = (site.cameras[j] for j in site.candidates[i])
        candidates = {other.id: other.position for other in in_range if not (options.rate and other.is_mobile)}
        return Agent(camera, candidates, site, self.objective, options)

    def make_node(self, agent: Agent) -> Node:
        """Return a camera's ROS node, whose parameters show the values that are in force for that camera."""
        name, options = agent.camera.id, agent.options
        own = parameters_in(entries_only_for(self._node_of(name), self.namespace, self._entries))
        use_sim_time = bool(own.get("use_sim_time", self.get_parameter("use_sim_time").value))
        overrides = [Parameter("use_sim_time", value=use_sim_time)]
        if self._by_requests:
            overrides.append(Parameter("start_type_description_service", value=False))
        node = Node(
            "camera",
            # These remappings come before the process's, which would give all its nodes one name.
            cli_args=["--ros-args", "-r", f"__ns:={self.namespace}/{name}", "-r", "__node:=camera"],
            parameter_overrides=overrides,
            enable_rosout=bool(options.rate),
            start_parameter_services=self._cameras_have_services,
        )
        for option in ("site", "policy", "seed", "rate", "links"):
            descriptor = ParameterDescriptor(description=OPTIONS[option].description, read_only=True)
            node.declare_parameter(option, getattr(options, option), descriptor, ignore_override=True)
        descriptor = ParameterDescriptor(
            description="Bandwidth: the most cameras heard in a round.",
            read_only=not options.rate,  # lockstep must repeat the simulator
            integer_range=[IntegerRange(from_value=0, to_value=1000, step=1)],
        )
        node.declare_parameter("neighbors", agent.camera.neighbors, descriptor, ignore_override=True)
        return node

    @cached_property
    def listeners(self) -> dict[str, list[str]]:
        """For each camera, the cameras that have it in range according to the site file."""
        cameras, listeners = self.site.cameras, defaultdict(list)
        for listener, candidates in zip(cameras, self.site.candidates, strict=True):
            for speaker in (cameras[j] for j in candidates):
                if not (self.options.rate and (listener.is_mobile or speaker.is_mobile)):
                    listeners[speaker.id].append(listener.id)
        return listeners

    @cached_property
    def settings(self) -> Settings:
        """What this host must agree on with the others. A camera's own entry in a parameter file is meant to differ."""
        return {**site_settings(self.site), **run_settings(self.options)}

    def topics(self) -> dict[str, list[str]]:
        """Return all topics in the ROS graph, with their types."""
        self._query_graph()
        return self._topics

    def sees_world(self) -> bool:
        """Return whether the ROS graph has a world node that passes on holds."""
        self._query_graph()
        return self._sees_world

    def _query_graph(self) -> None:
        if time.monotonic() - self._graph_time > _GRAPH_KEPT:
            self._topics = dict(self.get_topic_names_and_types())
            self._sees_world = bool(self.count_publishers(f"{self.fleet}/holding"))
            self._graph_time = time.monotonic()

    def _node_of(self, name: str) -> str:
        return f"{self.namespace}/{name}/camera"

    def _warn_of_misaddressed_entries(self) -> None:
        ours = {self.site.cameras[i].id for i in self.options.chosen(self.site)}
        in_site = {camera.id for camera in self.site.cameras}
        for entry in self._entries:
            name = entry.nodes.removesuffix("/camera").rpartition("/")[2]  # the id, if it is meant for a camera
            names_a_camera = entry.nodes.endswith("/camera") and is_id(name)
            if name in ours and not entry.matches(self._node_of(name)):
                why = f"the node is {self._node_of(name)}"
            elif names_a_camera and name not in in_site and not self.alone:  # one host's site may lack the others
                why = f"the site has no camera {name}"
            else:
                continue
            self.get_logger().warning(f"{entry.file}: {entry.nodes} is not applied, since {why}")

    def _options_of(self, name: str) -> Options:
        node = self._node_of(name)
        options = self.options
        for entry in entries_only_for(node, self.namespace, self._entries):
            try:
                options = self._with_entry(options, entry)
            except InputError as error:
                raise entry.error(error) from None
        return options

    def _with_entry(self, options: Options, entry: Entry) -> Options:
        for name, value in entry.values.items():
            if name in _PER_CAMERA:
                options = replace(options, **{name: OPTIONS[name].parse(name, value)})
            elif name not in OPTIONS:
                self.get_logger().warning(f"{entry.file}: {entry.nodes}: {name!r} is not a parameter of a camera")
            elif name != "use_sim_time" and getattr(options, name, None) != value:
                raise InputError(f"{name}: applies to a whole process, so set it under /**")
        if bool(options.rate) != bool(self.options.rate):
            raise InputError("rate: lockstep and free-running cameras cannot be mixed")
        return options
