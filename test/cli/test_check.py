"""`anaconda-ros check`."""

from support.site_inputs import SITE_FILE


def test_check_summarises_or_gives_one_message(tmp_path, cli):
    (tmp_path / "s.yaml").write_text(SITE_FILE.replace("[3e1, 40.0]", "[45, 45]"))
    code, summary, _ = cli("check", tmp_path / "s.yaml", "--json")
    assert (code, summary["cameras"][0]["position"]) == (0, [12.5, 40])
    assert summary["warnings"] == ["no stands more than 1 m inside an obstacle, and sees nothing"]
    code, out, err = cli("check", tmp_path / "missing.yaml", "--json")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert "missing.yaml" in err
