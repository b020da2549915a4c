import base64

import pytest

from anaconda_ros.ptz.masking import has_password_option, mask_arguments, mask_echoes, mask_urls, split_url


@pytest.mark.parametrize(
    ("url", "parts"),
    [
        ("onvif://host:80/a:b", ("onvif", "", None, "host:80/a:b")),
        ("onvif://me@host:80", ("onvif", "me", None, "host:80")),
        ("onvif://me:@host", ("onvif", "me", "", "host")),
        ("onvif://me:a/b@c#d:e?f@host/x", ("onvif", "me", "a/b@c#d:e?f", "host/x")),
        ("me:secret@host", ("", "", None, "")),
    ],
)
def test_a_password_may_hold_any_character(url, parts):
    assert split_url(url) == parts


@pytest.mark.parametrize(
    ("url", "found"),
    [
        ("onvif://host?password=x", True),
        ("onvif://host?user=me&PWD=x", True),
        ("onvif://host?profile=pass", False),
        ("onvif://me:a?pass@host", False),
    ],
)
def test_a_password_option_is_found(url, found):
    assert has_password_option(url) == found


@pytest.mark.parametrize(
    ("message", "masked"),
    [
        ("invalid choice: 'sim://me:hunter2@x'", "invalid choice: 'sim://me@x'"),
        ("sim:/me:hunter2@x: no such file", "sim:/me@x: no such file"),  # as a Path writes it
        ("a://b:c@d@e and f://g:h@i", "a://b@e and f://g@i"),
        ("onvif://me@host:80: no answer", "onvif://me@host:80: no answer"),
    ],
)
def test_urls_in_a_message_lose_their_passwords(message, masked):
    assert mask_urls(message) == masked


@pytest.mark.parametrize(
    ("message", "masked"),
    [
        ("invalid choice: 'me:two words\n@host'", "invalid choice: '…@host'"),
        ("""not "sim://me:it's@a@host\"""", 'not "…@host"'),
        ("invalid choice: 'sim://?a=1&Password=x\ny'", "invalid choice: 'sim://?a=1…"),
        ("must be a number, not 'x'", "must be a number, not 'x'"),
    ],
)
def test_a_rejected_argument_loses_whatever_could_be_a_password(message, masked):
    assert mask_arguments(message) == masked


@pytest.mark.parametrize(
    "echo",
    [
        "é/'a <b ",
        "é/'a <b",
        "Ã©/'a <b ",
        "%C3%A9/%27a%20%3Cb%20",
        "%C3%A9%2F%27a%20%3Cb%20",
        "%C3%A9%2F%27a+%3Cb+",
        "é/&#x27;a &lt;b ",
        "é/'a &lt;b ",
        base64.b64encode("me:é/'a <b ".encode()).decode(),
    ],
)
def test_a_password_that_a_device_echoes_is_masked_in_any_encoding(echo):
    assert mask_echoes(f"bad [{echo}]", "me", "é/'a <b ") == "bad [•••]"


def test_with_no_password_nothing_is_masked():
    assert mask_echoes("bad request", "me", "") == "bad request"
