"""Parameter files: for all nodes, and for one."""

import sys

import pytest
from rcl_interfaces.srv import GetParameters

from anaconda_ros.errors import InputError
from anaconda_ros.nodes.bringup.given import taken_from_file
from anaconda_ros.nodes.bringup.launch_arguments import REQUIRED, options_of_launch
from anaconda_ros.nodes.bringup.processes import plan_processes
from anaconda_ros.nodes.parameter_files import Entry, read_entries

from support.fleet import cameras
from support.ros import Healths
from support.scenes import row, saved

ROBOT = {"site": REQUIRED, "id": REQUIRED, "policy": "steady", "rate": 2.0, "namespace": ..., "params_file": ...}


def written(folder, text):
    (folder / "p.yaml").write_text(text)
    return str(folder / "p.yaml")


@pytest.mark.parametrize(
    ("pattern", "matched"),
    [
        ("/**", "1111"),
        ("/a/camera", "1000"),
        ("/*/camera", "1100"),
        ("/**/a/camera", "1010"),
        ("/**/**/camera", "1110"),
        ("/r/**", "0011"),
        ("/a", "0000"),
    ],
)
def test_wildcards(pattern, matched):
    nodes = "/a/camera", "/b/camera", "/r/a/camera", "/r/world"
    assert "".join(str(int(Entry("", pattern, {}).matches(node))) for node in nodes) == matched


def test_entries_come_from_the_general_to_the_particular(tmp_path):
    text = (
        "a: {camera: {ros__parameters: {n: 1}}}\n/**/camera: {ros__parameters: {n: 2}}\n/**: {ros__parameters: {n: 3}}"
    )
    assert [entry.nodes for entry in read_entries([written(tmp_path, text)])] == ["/**", "/**/camera", "/a/camera"]


BOMB = "a0: &a0 {ros__parameters: {}}\n" + "".join(
    f"a{n + 1}: &a{n + 1} {{{', '.join(f'k{k}: *a{n}' for k in range(9))}}}\n" for n in range(12)
)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[1]", "the top: expected a node's name"),
        ("ros__parameters: {rate: 1}", "the top: expected a node's name"),
        ("/**:\n  rate: 1", r"/\*\*/rate: expected a node's name"),
        ("/**: {ros__parameters: [1]}", "must hold names and values"),
        ("a: {\nb: [", r"p.yaml:\d: not valid YAML"),
        ("a: &a {b: *a}", "nested deeper"),
        pytest.param(BOMB, "more than the limit", id="aliases"),
        pytest.param("[" * 50_000, "nested too deeply", id="deep"),
        ("/**: {ros__parameters: {rate: fast}}", r"/\*\*: rate: must be a number"),
        ("/**: {ros__parameters: {site: [a]}}", "site: must be one value"),
        ("/**: {ros__parameters: {devices: real}}", "as an argument instead"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause) as error:
        options_of_launch(ROBOT, {"params_file": written(tmp_path, text)}, {})
    assert "p.yaml" in str(error.value)


def test_an_argument_wins_over_the_file_and_that_over_the_default(tmp_path):
    text = "/**: {ros__parameters: {site: s.yaml, policy: anaconda, rate: 5, wheel_base: 0.4}}\n"
    text += "/robot_1/**: {ros__parameters: {only: one}}\n/robot_2/**: {ros__parameters: {only: two}}"
    given = {"params_file": written(tmp_path, text), "rate": "2.0", "ros_namespace": "/robot_1"}
    options, bringup = options_of_launch(ROBOT, given, {})
    assert (options.site, options.only, options.policy, options.rate) == ("s.yaml", "one", "anaconda", 2.0)
    assert bringup.namespace.rstrip("/") == "/robot_1"
    with pytest.raises(InputError, match="id: must be given"):
        options_of_launch(ROBOT, given | {"ros_namespace": "/robot_3"}, {})


def test_the_world_node_gets_its_own_entries(tmp_path):
    def plan(values):
        file = written(tmp_path, f"world: {{ros__parameters: {values}}}")
        return plan_processes(*options_of_launch({"params_file": ...}, {"params_file": file}, {}))

    assert [process.parameters["standard_outputs"] for process in plan("{standard_outputs: true}")][:2] == [True, False]
    with pytest.raises(InputError, match="world: seed: applies to the cameras too"):
        plan("{seed: 4}")
    with pytest.raises(InputError, match="world: use_sim_time: applies to the cameras too"):
        plan("{use_sim_time: true}")


def test_the_world_executables_own_entry_wins_too(ros, tmp_path):
    file = written(
        tmp_path, "/world: {ros__parameters: {timeout: 9.0}}\n/**: {ros__parameters: {timeout: 3.0, rate: 2.0}}"
    )
    ros.start(sys.executable, "-m", "anaconda_ros.nodes.world", "--ros-args", "--params-file", file)
    values = ros.call(GetParameters, "/world/get_parameters", names=["timeout", "rate"]).values
    assert [value.double_value for value in values] == [9, 2]


def test_what_an_including_launch_file_has_for_its_own_nodes_is_taken_and_said(tmp_path):
    arguments = ROBOT | {"log_level": ..., "use_sim_time": ...}
    given = {"site": "s", "id": "a", "log_level": "WARNING", "global_params": ["f.yaml", ("use_sim_time", True)]}
    options, bringup = options_of_launch(arguments, given | {"params_file": written(tmp_path, "")}, {})
    assert (bringup.ros_log_level, bringup.use_sim_time, taken_from_file(options, bringup)) == ("warn", True, [])

    file = written(tmp_path, "/**: {ros__parameters: {rate: 50, site: other}}")
    options, bringup = options_of_launch(arguments, given | {"params_file": file, "use_sim_time": "false"}, {})
    assert (bringup.use_sim_time, taken_from_file(options, bringup)) == (False, [f"from {file}: rate=50.0"])


@pytest.mark.parametrize("way", ["executable", pytest.param("run", marks=pytest.mark.slow)])
def test_one_cameras_parameter_wins_wherever_it_stands_and_paths_may_start_with_a_tilde(
    ros, tmp_path, monkeypatch, way
):
    monkeypatch.setenv("HOME", str(tmp_path))
    saved(row(0, 1, 2, 3), tmp_path)
    file = written(
        tmp_path,
        "/a/camera: {ros__parameters: {neighbors: 1, policy: anaconda-nearest, nieghbors: 2}}\n"
        "/robot_9/b/camera: {ros__parameters: {neighbors: 0}}\n"
        "/c: {ros__parameters: {neighbors: 0}}\n"
        "/**: {ros__parameters: {site: ~/site.yaml, rate: 10, neighbors: 2, policy: steady}}",
    )
    run = cameras(ros, "--params-file", file) if way == "executable" else ros.run("--params-file=~/p.yaml")
    health = Healths(ros)
    ros.until(lambda: health["a"]["neighbors"] == "b" and health["b"]["neighbors"])
    assert [health[name]["bandwidth"] for name in "abc"] == ["1", "2", "2"]
    policy, neighbors = ros.call(GetParameters, "/a/camera/get_parameters", names=["policy", "neighbors"]).values
    assert (policy.string_value, neighbors.integer_value) == ("anaconda-nearest", 1)
    assert "'nieghbors' is not a parameter" in run.log and "/robot_9/b/camera is not applied" in run.log
    assert "/c is not applied" in run.log


def test_what_holds_for_a_whole_process_is_refused_for_one_camera(ros, tmp_path):
    run = cameras(ros, "--params-file", written(tmp_path, "/cam_00/camera: {ros__parameters: {fleet: other}}"))
    assert run.wait() == 2
    assert "p.yaml: /cam_00/camera: fleet: applies to a whole process" in run.log


def test_a_common_argument_works_in_a_launch_file_that_does_not_list_it():
    assert options_of_launch({"rounds": ...}, {"log_level": "warn"}, {})[1].log_level == "warn"
    assert options_of_launch({"log_level": "error"}, {}, {})[1].log_level == "error"
