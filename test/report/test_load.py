from dataclasses import replace

import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.report import Accounts, Plan, Result, load_results, write_results
from anaconda_ros.study import simulate

from support.results import HOSTILE
from support.scenes import row

# Files as version 1 wrote them. Never edit these: they must keep loading.
RESULT_1 = """{"version": 1, "policy": "anaconda", "seed": 3, "coverage": [0.25, 0.5], "aims": {"a": 2, "b": -1},
"neighbors": {"a": ["b"], "b": []}, "moves": {"a": 1, "b": 0}, "notes": ["a note"],
"accounts": {"evaluations": 40, "messages": 2, "actions_sent": 2, "moves": 1, "tau_f": 0.01, "tau_c": 0.05,
"decision_time": [0.15, 0.3], "paths": [[[10, 1]], [[20, 2]]]}}"""
PLAN_1 = """{"version": 1, "policy": "plan", "seed": 0, "coverage": 0.4, "upper_bound": 0.5, "gap": 0.2,
"aims": {"a": 4}, "parts": 1, "notes": []}"""


def test_version_1_keeps_loading(tmp_path):
    (tmp_path / "results.json").write_text(RESULT_1)
    assert load_results(tmp_path) == Result(
        policy="anaconda",
        seed=3,
        coverage=[0.25, 0.5],
        aims={"a": 2, "b": -1},
        neighbors={"a": ["b"], "b": []},
        moves={"a": 1, "b": 0},
        notes=["a note"],
        accounts=Accounts(40, 2, 2, [[(10, 1)], [(20, 2)]]),
    )
    (tmp_path / "plan.json").write_text(PLAN_1)
    assert load_results(tmp_path / "plan.json") == Plan(seed=0, coverage=0.4, upper_bound=0.5, aims={"a": 4}, parts=1)


@pytest.mark.parametrize("policy", ["anaconda", "steady", "dfs-sg"])
def test_results_come_back_whole(tmp_path, policy):
    result = replace(simulate(row(0, 5, 100), policy, rounds=5), notes=[HOSTILE])
    write_results(tmp_path, result)
    assert load_results(tmp_path / "results.json") == result


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", ":1: not JSON"),
        ("[]", "no version"),
        pytest.param("[" * 100_000, "nests too deeply|not JSON", id="deep"),
        ('{"version": true}', "no version"),
        ('{"version": 2}', "version 2 is newer"),
        ('{"version": 1}', "policy is missing"),
        (RESULT_1.replace("0.25", "NaN"), "coverage must be"),
        (RESULT_1.replace("[10, 1]", "[10]"), "accounts.paths must be"),
        (PLAN_1.replace('"a": 4', '"a": "4"'), "aims must be"),
    ],
)
def test_bad_results_are_refused(tmp_path, text, cause):
    (tmp_path / "results.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_results(tmp_path)
