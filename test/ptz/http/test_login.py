import hashlib
import secrets

import pytest
from hypothesis import given
from hypothesis import strategies as st

from anaconda_ros.ptz.driver import LoginError
from anaconda_ros.ptz.http.login import Login, parse_challenges
from anaconda_ros.ptz.registry import open_driver

from support.devices.vapix_device import FakeVapix
from support.drivers import PASSWORD, connected, failure, onvif_and_vapix, quick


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
        assert schemes == ["none"] + ["Digest"] * 8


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


@onvif_and_vapix
def test_a_refused_login_is_told_from_other_errors(kind):
    with kind(password="right") as fake, pytest.raises(LoginError):
        open_driver(fake.url, password="wrong").connect()


def answer_to(header):
    login = Login("me", "word", allow_basic=False)
    assert login.accept(header)
    (answer,) = parse_challenges(login.authorization("GET", "/"))
    return answer.parameters


def test_the_strongest_hash_is_chosen():
    offers = [f"Digest nonce=n, algorithm={name}" for name in ("MD5", "SHA-512-256", "SHA-256")]
    assert answer_to(", ".join(offers))["algorithm"] == "SHA-512-256"


@pytest.mark.parametrize(("algorithm", "hash_name"), [("MD5", "md5"), ("SHA-512-256", "sha512_256")])
def test_a_challenge_without_qop_gets_the_older_answer(algorithm, hash_name):
    def hashed(text):
        return hashlib.new(hash_name, text.encode()).hexdigest()

    answer = answer_to(f"Digest realm=r, nonce=n, algorithm={algorithm}")
    assert answer["response"] == hashed(f"{hashed('me:r:word')}:n:{hashed('GET:/')}")
    assert "cnonce" not in answer


def test_a_challenge_that_wants_the_body_signed_is_not_answered():
    assert not Login("me", "word", allow_basic=False).accept('Digest nonce=n, qop="auth-int"')


def test_the_count_starts_again_with_each_nonce():
    login = Login("me", "word", allow_basic=False)
    for nonce in ("first", "second"):
        login.accept(f"Digest nonce={nonce}, qop=auth")
        assert "nc=00000001" in login.authorization("GET", "/")
        assert "nc=00000002" in login.authorization("GET", "/")
