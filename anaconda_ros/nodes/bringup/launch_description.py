"""What the launch files share: declaring their arguments, and handing the list of processes to launch_ros."""

import tempfile
from pathlib import Path
from typing import Any

import yaml
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, RegisterEventHandler, Shutdown
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from anaconda_ros.nodes.bringup.isolation import isolation_for
from anaconda_ros.nodes.bringup.launch_arguments import default_texts, describe, read_arguments
from anaconda_ros.nodes.bringup.package_files import package_file
from anaconda_ros.nodes.bringup.processes import Process, plan_processes
from anaconda_ros.nodes.bringup.supervisor import GRACE, child_environment
from anaconda_ros.nodes.options import Options, options_from

_RVIZ_PIXELS = 700  # across the site


def description(defaults: dict[str, Any], hardware: bool = False, world_only: bool = False) -> LaunchDescription:
    """A launch description whose arguments have these defaults: `...` for the usual one, or REQUIRED."""
    declared = [
        DeclareLaunchArgument(name, description=describe(name, defaults[name]), default_value=text)
        for name, text in default_texts(defaults).items()
    ]

    def start(context: Any) -> list[Any]:
        given = read_arguments(defaults, context.launch_configurations)
        given["hardware"] = hardware or given.get("hardware", False)
        options, bringup = options_from(given | {"world_only": world_only})
        plan = plan_processes(options, bringup)
        isolation = isolation_for(options, plan, bringup.network)
        environment = child_environment(context.environment, isolation.environment)
        context.extend_globals({"anaconda_ros_environment": environment})  # for what else a launch file starts
        nodes = [_node(process, environment) for process in plan]
        viewer = _rviz(options, bringup.namespace, environment) if bringup.rviz else []
        return [LogInfo(msg=isolation.notice), *nodes, *viewer]

    return LaunchDescription([*declared, OpaqueFunction(function=start)])


def _node(process: Process, environment: dict[str, str]) -> Node:
    def on_exit(event: Any, context: Any) -> list[Any]:
        if context.is_shutdown or not process.essential:
            return []
        if event.returncode:
            raise RuntimeError(f"{process.label} died, and this run cannot go on without it")
        return [Shutdown(reason=f"{process.label} has ended")]

    # With its type given, a folder named 123 stays text.
    parameters = {key: ParameterValue(value, value_type=type(value)) for key, value in process.parameters.items()}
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
    config = yaml.safe_load(package_file("config/anaconda.rviz").read_text(encoding="utf-8"))
    west, south, east, north = options.load(needs_cameras=False).area.bounds
    manager = config["Visualization Manager"]
    manager["Global Options"]["Fixed Frame"] = options.frame
    scale = _RVIZ_PIXELS / max(east - west, north - south)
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
