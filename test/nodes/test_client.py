"""The node behind `status`, `hold` and `look`."""

import os

from anaconda_ros.nodes.client.connection import FleetConnection


def test_what_the_middleware_prints_stays_out_of_standard_output(domain, capfd):
    with FleetConnection(""):
        os.write(1, b"as Fast DDS logs")
    os.write(1, b"the command's own")
    assert capfd.readouterr() == ("the command's own", "as Fast DDS logs")
