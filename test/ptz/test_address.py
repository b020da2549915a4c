import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.ptz import open_driver
from anaconda_ros.ptz.address import find_password, parse_address


def test_passwords_come_from_a_file_or_the_environment(tmp_path, monkeypatch):
    (tmp_path / "key").write_text("from file\n")
    monkeypatch.setenv("GATE", "from env")
    assert (find_password(file=str(tmp_path / "key")), find_password("GATE")) == ("from file", "from env")
    address = parse_address("onvif://me:a/b@c#d@127.0.0.1:81/x")
    assert (address.password, address.port) == ("a/b@c#d", 81) and "a/b" not in repr(address)


def test_the_login_in_a_url_comes_before_the_one_beside_it():
    own = parse_address("onvif://m%40e:a%20b@host", "other", "word")
    assert (own.url, own.username, own.password) == ("onvif://m%40e@host", "m@e", "a b")
    filled = parse_address("onvif://host", "other", "word")
    assert (filled.url, filled.username, filled.password) == ("onvif://host", "other", "word")


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("me:hunter2@127.0.0.1", "starts with its protocol"),
        ("sim://?pwd=hunter2", "takes no password option"),
        ("sim://me:hunter2", "host or port is not valid"),
        ("rtsp://127.0.0.1/user=me_password=hunter2_channel=1", "takes no password option"),
        ("onvif://127.0.0.1;pwd=hunter2", "takes no password option"),
        ("onvif://127.0.0.1?token=hunter2", "unknown option .token."),
        ("http://127.0.0.1/ptz.cgi?loginpas=hunter2", "takes no password option"),
        ("rtsp://me:hunter2@127.0.0.1", "unknown protocol"),
        ("sim://me:hunter2@?pan_limits=9,1", "the lower first"),
    ],
)
def test_a_bad_url_is_refused_without_its_password(url, cause):
    with pytest.raises(InputError, match=cause) as error:
        open_driver(url)
    assert "hunter2" not in str(error.value)


@pytest.mark.parametrize(("key", "cause"), [("variable", "is not set"), ("file", "cannot be read: No such file")])
def test_a_password_in_place_of_its_variable_or_file_is_not_repeated(key, cause):
    with pytest.raises(InputError, match=cause) as error:
        find_password(**{key: "hunter2"})
    assert "hunter2" not in str(error.value)
