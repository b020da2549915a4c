"""Hosts that are network namespaces, on a switch that loses, delays and cuts."""

import pytest

from anaconda_ros.nodes.bringup.package_files import dds_profile

from support import lan
from support.fleet import alone
from support.scenes import guarded

needs_lan = pytest.mark.skipif(bool(lan.unavailable()), reason=str(lan.unavailable()))


@needs_lan
@pytest.mark.slow
def test_two_hosts_ride_out_loss_and_a_partition(tmp_path):
    site = guarded()
    with lan.Lan(2, tmp_path, loss=0.1, delay=0.02) as net:
        for n in range(2):
            net.run(n, *alone(site, n, tmp_path))
        heard = net.probe(0)
        for side, action, candidates in ((0, "1", "b"), (1, "0", ""), (0, "1", "b")):
            net.hosts[1].side = side
            net.until(
                lambda wanted=(action, candidates): (
                    tuple(map(heard().get("a", {}).get, ("action", "candidates"))) == wanted
                )
            )


@needs_lan
@pytest.mark.slow
def test_static_peers_need_no_multicast(tmp_path):
    with lan.Lan(2, tmp_path, multicast=False) as net:
        ((variable, file),) = ((key, value) for key, value in dds_profile("static_peers").items() if value)
        with open(file) as shipped:
            (tmp_path / "peers.xml").write_text(shipped.read().replace("192.0.2.", "10.77.0."))
        settings = {variable: tmp_path / "peers.xml", "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT"}
        runs = [net.run(n, *alone(guarded(), n, tmp_path), **settings) for n in range(2)]
        heard = net.probe(0, **settings)
        net.until(lambda: heard().get("a", {}).get("action") == "1" and "b" in heard())
        assert "XMLPARSER" not in runs[0].log


@needs_lan
@pytest.mark.parametrize("profile", ["default", "one_host"])
def test_a_simulation_sends_nothing_to_the_network(tmp_path, profile):
    with lan.Lan(1, tmp_path) as net:
        # The second is what a simulation of many processes uses.
        settings = {key: value for key, value in dds_profile(profile).items() if value}
        flags = ["--network"] if profile == "one_host" else []
        settings["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "SYSTEM_DEFAULT" if flags else "SUBNET"
        run = net.run(
            0, "--cameras", 3, "--rounds", 5, "--namespace", f"n{net.hosts[0].keeper.pid}", *flags, **settings
        )
        assert run.wait() == 0, run.log
        assert "XMLPARSER" not in run.log
        assert net.hosts[0].sent_ipv4 == 0
