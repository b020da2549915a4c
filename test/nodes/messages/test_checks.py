import pytest

from anaconda_ros.nodes.messages.checks import MalformedError, check_frame


@pytest.mark.parametrize(("theirs", "ours"), [("/map", "map"), ("map", "/map")])
def test_a_leading_slash_makes_no_other_frame_but_a_prefix_does(theirs, ours):
    check_frame(theirs, ours, "positions")
    with pytest.raises(MalformedError, match="in the frame '/robot/map'"):
        check_frame("/robot/map", ours, "positions")
