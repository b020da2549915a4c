"""What the launch files share: declaring their arguments, and handing the list of processes to launch_ros."""

import tempfile
from pathlib import Path
from typing import Any

import yaml
from launch import Event, EventHandler, LaunchDescription
from launch.actions import DeclareLaunchArgument, EmitEvent, LogInfo, OpaqueFunction, RegisterEventHandler, Shutdown
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from anaconda_ros.nodes.bringup.given import taken_from_file
from anaconda_ros.nodes.bringup.isolation import isolation_for
from anaconda_ros.nodes.bringup.launch_arguments import default_texts, describe, options_of_launch
from anaconda_ros.nodes.bringup.package_files import package_file
from anaconda_ros.nodes.bringup.processes import Process, plan_processes
from anaconda_ros.nodes.bringup.supervisor import GRACE, child_environment
from anaconda_ros.nodes.options import Bringup, Options

_BAD_INPUT = 2  # an executable's exit code
_RESPAWN_DELAY = 2.0  # [s]
_RVIZ_PIXELS = 700  # across the site


def description(defaults: dict[str, Any], hardware: bool = False, world_only: bool = False) -> LaunchDescription:
    """Make a launch description whose arguments have these defaults: a value, `...` for the usual one, or REQUIRED."""
    declared = [
        DeclareLaunchArgument(name, description=describe(name, defaults.get(name, ...)), default_value=text)
        for name, text in default_texts(defaults).items()
    ]
    fixed = {name: True for name, value in {"hardware": hardware, "world_only": world_only}.items() if value}
    given: dict[str, Any] = {}

    def note_what_was_given(context: Any) -> None:
        """Declaring an argument fills in its default, which must not win over the parameter file."""
        given.clear()
        given.update(context.launch_configurations)

    def start(context: Any) -> list[Any]:
        options, bringup = options_of_launch(defaults, given, fixed)
        warnings: list[str] = []
        plan = plan_processes(options, bringup, warnings.append)
        isolation = isolation_for(options, plan, bringup.network)
        environment = child_environment(context.environment, isolation.environment)
        context.extend_globals({"anaconda_ros_environment": environment})  # for what else a launch file starts
        notes = [isolation.notice, *taken_from_file(options, bringup), *warnings]
        nodes = [_node(process, bringup, environment) for process in plan]
        viewer = _rviz(options, options.fleet_of(bringup.namespace), environment) if bringup.rviz else []
        return [*(LogInfo(msg=note) for note in notes), *nodes, *viewer]

    return LaunchDescription([OpaqueFunction(function=note_what_was_given), *declared, OpaqueFunction(function=start)])


class _Failure(Event):
    """An event whose handler raises, since only an exception makes `launch` exit non-zero.

    Raising in the shutdown event itself would skip that event's other handlers.
    """

    name = "anaconda_ros.Failure"


def _fail_at_the_end(why: str, context: Any) -> list[Any]:
    def fail(*_: Any) -> None:
        raise RuntimeError(why)

    failure = _Failure()
    emit = EmitEvent(event=failure)
    return [
        RegisterEventHandler(
            EventHandler(matcher=lambda event: event is failure, entities=OpaqueFunction(function=fail))
        ),
        emit if context.is_shutdown else RegisterEventHandler(OnShutdown(on_shutdown=[emit], handle_once=True)),
    ]


def _node(process: Process, bringup: Bringup, environment: dict[str, str]) -> Node:
    respawn = bringup.use_respawn and not process.essential

    def on_exit(event: Any, context: Any) -> list[Any]:
        code = event.returncode
        if context.is_shutdown:  # at shutdown, an exit code above 0 means that one of its cameras had failed
            return _fail_at_the_end(f"{process.label} has failed", context) if code > 0 else []
        if code == _BAD_INPUT:
            raise RuntimeError(f"{process.label} could not start; its message is above")
        if process.essential and code:
            raise RuntimeError(f"{process.label} died, and this run cannot go on without it")
        if process.essential:
            return [Shutdown(reason=f"{process.label} has ended")]
        # Do not end the launch now: it may include a robot's other nodes, which should keep running.
        is_restarted = respawn and code < 0  # killed by a signal; a code above 0 means that it could not do its work
        return _fail_at_the_end(f"{process.label} had died", context) if code and not is_restarted else []

    # With its type given, a folder named 123 stays text.
    parameters = {key: ParameterValue(value, value_type=type(value)) for key, value in process.parameters.items()}
    return Node(
        package="anaconda_ros",
        executable=process.executable,
        namespace=process.namespace,  # absolute, with any pushed one in it
        parameters=[parameters],
        env=environment,
        output="screen",
        sigterm_timeout=str(GRACE[process.executable]),
        on_exit=on_exit,
        respawn=respawn,
        respawn_delay=_RESPAWN_DELAY,
        ros_arguments=["--log-level", bringup.ros_log_level],
    )


def _rviz(options: Options, namespace: str, environment: dict[str, str]) -> list[Any]:
    """Return the actions that start rviz2, with our configuration centred on the site."""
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
        namespace=namespace,
        arguments=["-d", file.name],
        env=environment,
    )
    return [viewer, RegisterEventHandler(tidy)]
