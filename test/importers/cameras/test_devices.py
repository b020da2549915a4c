"""A column of URLs gives the cameras' devices, and never a password."""

import pytest

from anaconda_ros.site import Device


@pytest.mark.parametrize(
    ("url", "device"),
    [
        ("onvif://me:hunter2@192.0.2.1:8000", Device("onvif://me@192.0.2.1:8000")),
        ("vapix://me:a/b@hunter2#?@192.0.2.1", Device("vapix://me@192.0.2.1")),
        ("onvif://192.0.2.1?password=a@hunter2&timeout=5", Device("onvif://192.0.2.1?timeout=5")),
        ("onvif://192.0.2.1?user=me&pwd=hunter2", Device("onvif://192.0.2.1", "me")),
        ("onvif://192.0.2.1?password=a&b@hunter2", None),
        ("onvif://192.0.2.1/user=me_password=hunter2", None),
        ("rtsp://me:hunter2@192.0.2.1/stream", None),
        ("me:hunter2@192.0.2.1", None),
    ],
)
def test_a_url_becomes_the_device_without_its_password(imported, tmp_path, url, device):
    site, said = imported(f"id,x,y,URL\ngate,0,0,{url}\nyard,9,0,\n")
    assert [camera.device for camera in site.cameras] == [device, None]
    assert ("password in the URL was left out" if device else "not a valid device URL") in said
    assert "hunter2" not in said + (tmp_path / "site.yaml").read_text()


def test_the_column_with_device_urls_wins_and_an_option_names_another(imported):
    content = "x,y,url,device,link\n0,0,https://example.org/1.jpg,visca+tcp://192.0.2.1,sim://\n"
    assert imported(content)[0].cameras[0].device == Device("visca+tcp://192.0.2.1")
    assert imported(content, "--url-column", "link")[0].cameras[0].device == Device("sim://")


def test_one_device_is_not_shared_in_silence(imported):
    content = "id,x,y,direction,url\na,0,0,0;180,onvif://192.0.2.1\nb,9,0,0,onvif://192.0.2.1\n"
    site, said = imported(content, "--model", "fixed")
    assert [bool(camera.device) for camera in site.cameras] == [True, False, True]
    assert "same device as an earlier camera: b\n" in said


@pytest.mark.parametrize(
    "url",
    [
        "onvif://me:hunter2@192.0.2.1",
        f"onvif://me:hunter2{'x' * 70}@192.0.2.1",
        "rtsp://192.0.2.1/?user=me&password=hunter2",
        "rtsp://192.0.2.1/user=me_password=hunter2_channel=1",
        "onvif://me%3Ahunter2@192.0.2.1",
        "onvif://me:hunter2_pass=1@192.0.2.1",
        "onvif://192.0.2.1:80?password=a@hunter2",
    ],
)
@pytest.mark.parametrize(
    "content",
    [
        "camera,x,y\n{},0,0\n",
        "id,name,x,y\ngate,{},0,0\n",
        "id,x,y,url\ngate,0,0,{}\n",
        "id,x,y,url\ngate,0,{}\n",
        "id,x,y,status\ngate,0,0,{}\n",
        "gate,0,0,{}\n",
    ],
    ids=["as id", "as label", "as url", "as y", "as status", "as header"],
)
def test_a_password_reaches_no_output_from_any_column(imported, tmp_path, content, url):
    site, said = imported(content.format(url))
    assert "hunter2" not in said + ((tmp_path / "site.yaml").read_text() if site else "")
