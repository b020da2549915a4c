import pytest

from anaconda_ros.site import load_site

from support.scenes import row, saved


@pytest.mark.parametrize(("file", "name"), [("harbour.yaml", "harbour.yaml"), ("site.yaml", "depot/site.yaml")])
def test_a_site_is_named_after_its_file(tmp_path, file, name):
    (tmp_path / "depot").mkdir()
    assert load_site(saved(row(0), tmp_path / "depot", file)).name == name
