"""Parsing JSON within limits."""

from support.site_inputs import positions_of


def test_a_repeated_key_is_rejected(imported):
    assert "the key 'x' is given twice" in imported('[{"x": 1, "y": 2, "x": 3}]')[1]


def test_depth_is_limited_and_brackets_in_text_do_not_count(imported):
    def nested(depth):
        return '{"x": 1, "y": 2, "note": ' + "[" * (depth - 1) + '"[[["' + "]" * (depth - 1) + "}"

    assert imported(nested(32))[0]
    assert "nested deeper than the limit of 32" in imported(nested(33))[1]


def test_no_break_spaces_from_a_web_page_are_spaces(imported):
    site, _ = imported('[{"x":\N{NO-BREAK SPACE}1, "y": 2}]')
    assert positions_of(site) == [(1, 2)]
