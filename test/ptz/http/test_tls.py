import socket
import ssl
import threading
from urllib.parse import quote

import pytest

from anaconda_ros.ptz.registry import open_driver

from support.drivers import failure, onvif_and_vapix


@onvif_and_vapix
def test_tls_is_verified_unless_turned_off(kind, tmp_path):
    trustme = pytest.importorskip("trustme")
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    trust = f"?ca={quote(str(tmp_path / 'ca.pem'))}"
    right, misnamed = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(right)
    authority.issue_cert("other.test").configure_cert(misnamed)
    with kind(tls=right) as fake:
        assert "not trusted" in failure(open_driver(fake.url).connect)
        assert not fake.requests
        open_driver(fake.url + trust).connect()
        fake.fault = "drip_head"
        assert "in time" in failure(open_driver(f"{fake.url}{trust}&timeout=0.1").connect)
        fake.fault, fake.tls = "", misnamed
        assert "not trusted" in failure(open_driver(fake.url + trust).connect)
        open_driver(fake.url.replace("s://", "+https://") + "?verify=false").connect()


@onvif_and_vapix
@pytest.mark.filterwarnings("ignore:ssl.TLSVersion.TLSv1 is deprecated")
@pytest.mark.parametrize(("version", "cipher"), [("TLSv1_2", "AES128-SHA"), ("TLSv1", "ECDHE-RSA-AES128-SHA")])
def test_weak_encryption_needs_an_option_for_that_camera(kind, version, cipher, tmp_path):
    trustme = pytest.importorskip("trustme")
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    old = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1", key_type=trustme.KeyType.RSA).configure_cert(old)
    old.set_ciphers(f"{cipher}:@SECLEVEL=0")
    old.minimum_version = old.maximum_version = ssl.TLSVersion[version]
    with kind(tls=old) as fake:
        assert open_driver(f"{fake.url}?tls=legacy&ca={quote(str(tmp_path / 'ca.pem'))}").connect().absolute
        assert "not trusted" in failure(open_driver(f"{fake.url}?tls=legacy").connect)
        assert failure(open_driver(f"{fake.url}?verify=false").connect).endswith(" tls=legacy")


def test_a_port_without_tls_is_named_and_an_option_in_use_is_not_advised():
    with socket.create_server(("127.0.0.1", 0)) as server:
        thread = answer_handshake(server, b"HTTP/1.1 400 Bad Request\r\n\r\n")
        message = failure(open_driver(f"vapixs://127.0.0.1:{server.getsockname()[1]}?tls=legacy").connect)
        thread.join()
    assert message.endswith("check that this port uses TLS")


def test_a_camera_that_hangs_up_on_the_handshake_gets_the_same_advice():
    with socket.create_server(("127.0.0.1", 0)) as server:
        thread = answer_handshake(server, b"")
        assert failure(open_driver(f"vapixs://127.0.0.1:{server.getsockname()[1]}").connect).endswith(" tls=legacy")
        thread.join()


def answer_handshake(server, reply):
    def answer():
        with server.accept()[0] as connection:
            connection.recv(2**16)
            connection.sendall(reply)

    server.settimeout(10)
    thread = threading.Thread(target=answer, daemon=True)
    thread.start()
    return thread
