"""Ways to import a file that a test has just made up."""

import pytest

from anaconda_ros.importers import ImportOptions, import_site
from anaconda_ros.site import load_site

from support.site_inputs import collection


@pytest.fixture
def imported(cli, tmp_path):
    """Imports this content: (the site or None, all that was printed)."""

    def run(content, *options):
        source, target = tmp_path / "cameras.txt", tmp_path / "site.yaml"
        source.write_bytes(content.encode() if isinstance(content, str) else content)
        target.unlink(missing_ok=True)
        code, out, err = cli("import", source, "-o", target, *options)
        assert (code, target.exists()) in ((0, True), (2, False))
        assert code == 0 or err.count("\n") == 1
        return load_site(target) if code == 0 else None, out + err

    return run


@pytest.fixture
def files(tmp_path):
    """Writes a camera list and these GeoJSON features: their two paths."""

    def write(cameras, *features, **members):
        (tmp_path / "cameras.csv").write_text(cameras)
        (tmp_path / "map.geojson").write_text(collection(*features, **members))
        return tmp_path / "cameras.csv", tmp_path / "map.geojson"

    return write


@pytest.fixture
def obstacles_of(files):
    """Imports these features as the obstacles of one camera in metres: (the obstacles, the notes)."""

    def read(*features):
        cameras, obstacles = files("x,y\n-1,-1\n", *features)
        site, notes = import_site(cameras, ImportOptions(obstacles=obstacles))
        return site.obstacles, "\n".join(notes)

    return read
