"""What the launch files share: their arguments, and handing the list of processes to launch_ros."""

import os
import tempfile
from pathlib import Path
from typing import Any

import yaml
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, RegisterEventHandler, Shutdown
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from anaconda_ros.errors import InputError
from anaconda_ros.nodes.bringup.isolation import surroundings
from anaconda_ros.nodes.bringup.package_files import shared_file
from anaconda_ros.nodes.bringup.processes import Process, plan_processes
from anaconda_ros.nodes.bringup.supervisor import CHILD_ENVIRONMENT, GRACE, SUPERVISOR
from anaconda_ros.nodes.options import Options, describe, devices_of, parse

REQUIRED = None  # as the default of an argument that has none

_ARGUMENTS: dict[str, tuple[Any, str]] = {
    "processes": (0, "How many processes share the cameras; 0 to choose by the number of cores."),
    "namespace": ("", "Namespace of the whole fleet."),
    "rviz": (False, "Start rviz2."),
    "network": (False, "Let other machines see the simulation, by your own DDS settings."),
    "id": ("", "The id of this host's camera, or several with commas between."),
    "hardware": (False, "Point the real device that the camera's entry names."),
    "dry_run": (False, "Ask the devices what they can do, and log the moves instead of making them."),
    "simulated_devices": (False, "Give every camera a simulated device with real slew times, and touch no real one."),
    "use_sim_time": (False, "Follow /clock."),
}


def description(defaults: dict[str, Any], hardware: bool = False, world_only: bool = False) -> LaunchDescription:
    """A launch description whose arguments have these defaults: `...` for the usual one, or REQUIRED."""
    usual = {name: _ARGUMENTS.get(name) or (getattr(Options, name), describe(name)) for name in defaults}
    declared = []
    for name, (default, text) in usual.items():
        default = default if defaults[name] is ... else defaults[name]
        shown = str(default).lower() if isinstance(default, bool) else str(default)
        declared.append(
            DeclareLaunchArgument(name, description=text, default_value=None if default is REQUIRED else shown)
        )

    def start(context: Any) -> list[Any]:
        values = {name: parse(name, context.launch_configurations[name], usual[name][0]) for name in usual}
        for name in (name for name in defaults if defaults[name] is REQUIRED and not values[name].strip(" ,")):
            raise InputError(f"{name}: must not be empty")
        others = {name: values.pop(name, default) for name, (default, _) in _ARGUMENTS.items()}
        devices = devices_of(hardware or others["hardware"], others["dry_run"], others["simulated_devices"])
        options = Options(**values, only=others["id"], devices=devices)
        plan = plan_processes(options, others["processes"], others["namespace"], others["use_sim_time"], world_only)
        isolation = surroundings(options, plan, others["network"])
        merged = {**CHILD_ENVIRONMENT, **context.environment, **isolation.environment, SUPERVISOR: str(os.getpid())}
        environment = {key: value for key, value in merged.items() if value is not None}
        context.extend_globals({"anaconda_ros_environment": environment})  # for what else a launch file starts
        nodes = [_node(process, environment) for process in plan]
        viewer = _rviz(options, others["namespace"], environment) if others["rviz"] else []
        return [LogInfo(msg=isolation.notice), *nodes, *viewer]

    return LaunchDescription([*declared, OpaqueFunction(function=start)])


def _node(process: Process, environment: dict[str, str]) -> Node:
    def on_exit(event: Any, context: Any) -> list[Any]:
        if context.is_shutdown or not process.essential:
            return []
        if event.returncode:
            raise RuntimeError(f"{process.label} died, and this run cannot go on without it")
        return [Shutdown(reason=f"{process.label} has ended")]

    parameters = {key: ParameterValue(v, value_type=type(v)) for key, v in process.parameters.items()}
    return Node(
        package="anaconda_ros",
        executable=process.executable,
        namespace=process.namespace.strip("/") or None,
        parameters=[parameters],
        env=environment,
        output="screen",
        sigterm_timeout=str(GRACE[process.executable]),
        on_exit=on_exit,
    )


def _rviz(options: Options, namespace: str, environment: dict[str, str]) -> list[Any]:
    """rviz2, with our configuration centred on the site."""
    config = yaml.safe_load(shared_file("config/anaconda.rviz").read_text(encoding="utf-8"))
    west, south, east, north = options.load(needs_cameras=False).area.bounds
    manager = config["Visualization Manager"]
    manager["Global Options"]["Fixed Frame"] = options.frame
    scale = 700 / max(east - west, north - south)
    manager["Views"]["Current"] |= {"X": (west + east) / 2, "Y": (south + north) / 2, "Scale": scale}
    with tempfile.NamedTemporaryFile("w", suffix=".rviz", delete=False) as file:
        yaml.safe_dump(config, file)
    tidy = OnShutdown(on_shutdown=lambda *_: Path(file.name).unlink(missing_ok=True))
    viewer = Node(
        package="rviz2",
        executable="rviz2",
        namespace=namespace or None,
        arguments=["-d", file.name],
        env=environment,
    )
    return [viewer, RegisterEventHandler(tidy)]
