import re
import shlex

from anaconda_ros.report import load_results
from anaconda_ros.site import load_site

from support.scenes import ROOT


def test_the_walkthrough_makes_the_example_site_and_its_report(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/walkthrough.md").read_text(), re.S):
        if kind == "yaml":
            (tmp_path / "yard.yaml").write_text((tmp_path / "yard.yaml").read_text() + block)
            continue
        for line in block.replace("\\\n", "").splitlines():
            words = [str(ROOT / word) if word.startswith("examples/") else word for word in shlex.split(line)]
            assert cli(*words[1:], *(["--time-limit", 2] if words[1] == "plan" else []))[0] == 0
    made, shipped = load_site("yard.yaml"), load_site(ROOT / "examples/yard/site.yaml")
    assert (made.cameras, made.zones, made.targets) == (shipped.cameras, shipped.zones, shipped.targets)
    assert (
        load_results("out/yard/results.json").coverage[-1] > 0.9 * load_results("out/yard-plan/results.json").coverage
    )
