"""What the launch files share: their arguments, and handing the list of processes to launch_ros."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, RegisterEventHandler, Shutdown
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from anaconda_ros.nodes.isolation import isolate
from anaconda_ros.nodes.options import Options, describe, parse
from anaconda_ros.nodes.processes import Process, checked_namespace
from anaconda_ros.nodes.share import config_file
from anaconda_ros.nodes.supervisor import CHILD_ENVIRONMENT, GRACE, SUPERVISOR

REQUIRED = None  # as the default of an argument that has none

_ARGUMENTS: dict[str, tuple[Any, str]] = {
    "processes": (0, "How many processes share the cameras; 0 to choose by the number of cores."),
    "namespace": ("", "Namespace of the whole fleet."),
    "rviz": (False, "Start rviz2."),
    "network": (False, "Let other machines see the simulation, by your own DDS settings."),
}


def description(
    defaults: dict[str, Any],
    plan: Callable[[Options, dict[str, Any]], list[Process]],
    simulation: bool = False,
) -> LaunchDescription:
    """A launch description whose arguments have these defaults (`...` for the usual one).

    `plan` gets the arguments that are Options, and the others.
    """
    usual = {name: _ARGUMENTS.get(name) or (getattr(Options, name), describe(name)) for name in defaults}
    declared = []
    for name, (default, text) in usual.items():
        default = default if defaults[name] is ... else defaults[name]
        given = {} if default is REQUIRED else {"default_value": str(default).lower()}
        declared.append(DeclareLaunchArgument(name, description=text, **given))

    def start(context: Any) -> list[Any]:
        values = {name: parse(name, context.launch_configurations[name], usual[name][0]) for name in usual}
        others = {name: values.pop(name, default) for name, (default, _) in _ARGUMENTS.items()}
        options = Options(**values)
        processes = plan(options, others)
        changes: dict[str, str | None] = {SUPERVISOR: str(os.getpid())}
        actions = []
        if simulation:
            isolation = isolate(checked_namespace(others["namespace"]), others["network"])
            changes |= isolation.environment
            actions.append(LogInfo(msg=isolation.notice))
        merged = {**CHILD_ENVIRONMENT, **context.environment, **changes}
        environment = {key: value for key, value in merged.items() if value is not None}
        actions += [_node(process, environment, lockstep=not options.rate) for process in processes]
        return actions + (_rviz(options, others["namespace"], environment) if others["rviz"] else [])

    return LaunchDescription([*declared, OpaqueFunction(function=start)])


def _node(process: Process, environment: dict[str, str], lockstep: bool) -> Node:
    def on_exit(event: Any, context: Any) -> list[Any]:
        ends_the_run = lockstep or (process.executable == "world" and event.returncode == 0)
        if context.is_shutdown or not ends_the_run:
            return []
        if event.returncode:
            raise RuntimeError(f"{process.label} died, and a lockstep run cannot go on without it")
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
    config = yaml.safe_load(config_file("anaconda.rviz").read_text(encoding="utf-8"))
    west, south, east, north = options.load().area.bounds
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
