import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.ptz.address import find_password, parse_address


def test_passwords_come_from_a_file_or_the_environment(tmp_path, monkeypatch):
    (tmp_path / "key").write_text("from file\n")
    monkeypatch.setenv("GATE", "from env")
    assert (find_password(file=str(tmp_path / "key")), find_password("GATE")) == ("from file", "from env")
    with pytest.raises(InputError, match="UNSET_VARIABLE"):
        find_password("UNSET_VARIABLE")
    address = parse_address("onvif://me:a/b@c#d@127.0.0.1:81/x")
    assert (address.password, address.port) == ("a/b@c#d", 81) and "a/b" not in repr(address)
