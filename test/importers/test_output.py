"""Saving an imported site."""

import pytest

from anaconda_ros.cli.import_ import save_checked
from anaconda_ros.errors import InputError
from anaconda_ros.site import Camera, Site, paper_scene

from support.site_inputs import CLEAN, PLACES


def test_nothing_is_overwritten_unasked(cli, tmp_path):
    source, target = tmp_path / "cameras.csv", tmp_path / "site.yaml"
    source.write_text(CLEAN)
    target.write_text("mine")
    code, _, err = cli("import", source, "-o", target)
    assert code == 2 and "--force" in err
    assert cli("import", source, "-o", source, "--force")[0] == 2
    with pytest.raises(InputError, match="not written"):
        save_checked(Site(paper_scene().area, (Camera("no good", (0, 0)),)), target, overwrite=True)
    assert (source.read_text(), target.read_text(), len(list(tmp_path.iterdir()))) == (CLEAN, "mine", 2)
    code, out, _ = cli("import", source, "-o", target, "--force", "--json")
    assert code == 0 and [camera["id"] for camera in out["cameras"]] == list(PLACES) and out["notes"]
