import secrets

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anaconda_ros.ptz.http.login import Login, parse_challenges
from anaconda_ros.ptz.registry import open_driver

from support.drivers import PASSWORD, connected, failure, onvif_and_vapix, quick
from support.vapix_device import FakeVapix


@onvif_and_vapix
def test_a_wrong_or_missing_login_is_named(kind):
    with kind(password="right") as fake:
        assert "refused the login" in failure(open_driver(fake.url, password=PASSWORD).connect)
        assert len(fake.requests) <= 5
        assert "no user name" in failure(open_driver(fake.url.replace(f"{fake.username}@", "")).connect)


@pytest.mark.parametrize("algorithm", ["MD5", "MD5-sess", "SHA-256"])
def test_digest_is_preferred_and_its_nonce_reused(algorithm):
    with connected(FakeVapix, logins=("basic", "digest"), algorithm=algorithm) as (fake, _, _):
        schemes = [request.headers.get("Authorization", "none").split()[0] for request in fake.requests]
        assert schemes == ["none", "Digest", "Digest", "Digest", "Digest"]


def test_digest_gives_the_answer_in_rfc_2617(monkeypatch):
    monkeypatch.setattr(secrets, "token_hex", lambda count: "0a4f113b")
    login = Login("Mufasa", "Circle Of Life", allow_basic=False)
    assert not login.accept('Basic realm="a"')
    login.accept('Digest realm="testrealm@host.com", qop="auth,auth-int", nonce="dcd98b7102dd2f0e8b11d0f600bfb0c093"')
    assert 'response="6629fae49393a05397450978507c4ef1"' in login.authorization("GET", "/dir/index.html")


@quick
@given(st.text(st.characters(min_codepoint=32, max_codepoint=255)), st.text('Digest nonce="\\,-MD5qop'))
def test_any_challenge_can_be_read(realm, noise):
    quoted = realm.replace("\\", "\\\\").replace('"', '\\"')
    header = f'Basic realm="x", Digest realm="{quoted}", nonce=n'
    assert parse_challenges(header) == [("basic", {"realm": "x"}), ("digest", {"realm": realm, "nonce": "n"})]
    login = Login("user", "password", allow_basic=False)
    assert login.accept(header)
    assert parse_challenges(login.authorization("GET", "/"))[0][1]["realm"] == realm
    if login.accept(f"Digest nonce=1, {noise}"):
        assert login.authorization("GET", "/").startswith("Digest ")
