from anaconda_ros.ptz.text import printable, short_line


def test_control_characters_cannot_reach_the_terminal():
    assert printable("Café\x1b[2J\n") == "Café?[2J?"
    assert short_line(" Café\x1b[2J\r\n  yard ") == "Café [2J yard"


def test_a_long_text_is_cut():
    assert short_line("x" * 10**6) == "x" * 200
