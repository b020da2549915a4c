import math

from anaconda_ros.report.render.values import encodable, one_line, rounded_aim
from anaconda_ros.site import Aim


def test_text_is_made_fit_for_files_and_pictures():
    assert encodable("a\0b\udc80門") == "a\ufffdb\ufffd門"
    assert [one_line(text, 5) for text in ("a\nb\tc", "abcdef")] == ["a b c", "abcd…"]


def test_an_aim_that_is_partly_unknown_is_not_written():
    assert rounded_aim(Aim(1.234, -5.678, 2, "door"), 1) == Aim(1.2, -5.7, 2, "door")
    assert rounded_aim(Aim(1, 2, math.nan), 1) is None
