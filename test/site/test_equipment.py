import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.site import Device, load_site, save_site


def site_with(tmp_path, device):
    head = "version: 1\narea: [[0, 0], [9, 0], [9, 9]]\ndefaults: {device: {dwell: 9}}\ncameras:\n"
    (tmp_path / "s.yaml").write_text(
        head + f"- {{id: a, position: [1, 1], device: {device}}}\n- {{id: b, position: [1, 1]}}"
    )
    return load_site(tmp_path / "s.yaml")


def test_a_device_entry_reads_back(tmp_path):
    site = site_with(tmp_path, "{url: 'sim://', pan_sign: -1, password_file: key, zoom: [[0, 60], [1, 3]]}")
    expected = Device("sim://", pan_sign=-1, password_file=str(tmp_path / "key"), zoom=((0, 60), (1, 3)), dwell=9)
    assert [camera.device for camera in site.cameras] == [expected, None]
    save_site(site, tmp_path / "again.yaml")
    assert load_site(tmp_path / "again.yaml").cameras == site.cameras


@pytest.mark.parametrize(
    "device",
    [
        "'onvif://me:hunter2@127.0.0.1'",
        "{url: 'sim://', password: hunter2}",
        "['onvif://me:hunter2@127.0.0.1']",
        "{url: x, password_env: hunter2!}",
        "{url: x, password_env: !hunter2 }",
        "{url: x, password_file: *hunter2 }",
    ],
)
def test_a_password_in_the_site_is_rejected_and_not_repeated(tmp_path, device):
    with pytest.raises(InputError, match=r"s\.yaml:5: cameras\[0\]\.device") as error:
        site_with(tmp_path, device)
    assert "hunter2" not in str(error.value)


def test_a_device_is_the_limits_of_its_motor():
    device = Device("sim://", "me", dwell=9)
    assert isinstance(device, Limits)
    assert (device.url, device.username, device.dwell, device.tolerance) == ("sim://", "me", 9, Limits().tolerance)


@pytest.mark.parametrize("zoom", ["[[0, 60], [0, 3]]", "[[0, 60], [1, 60]]"])
def test_a_zoom_table_must_run_one_way(tmp_path, zoom):
    with pytest.raises(InputError, match="the zoom must rise, and the lens angle fall"):
        site_with(tmp_path, f"{{url: 'sim://', zoom: {zoom}}}")
