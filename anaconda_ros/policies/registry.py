"""From the text of `--policy` to a policy."""

import importlib
import inspect
import os
import runpy
from collections.abc import Callable
from functools import cache, partial

from anaconda_ros.coverage import Coverage
from anaconda_ros.errors import InputError
from anaconda_ros.policies.follow.policy import Follow
from anaconda_ros.policies.interface import Policy, PolicyMaker, TouringPolicy
from anaconda_ros.policies.meanfield.policy import MeanField
from anaconda_ros.policies.paper.anaconda import Anaconda
from anaconda_ros.policies.settings import name_in, settings_in
from anaconda_ros.policies.steady.policy import Steady
from anaconda_ros.policies.team import Team
from anaconda_ros.policies.tour.fixed import FixedTour
from anaconda_ros.policies.tour.pace import Stay
from anaconda_ros.policies.tour.policy import Tour
from anaconda_ros.policies.variants import AnacondaNearest, AnacondaRandom, SteadyNearest, SteadyRandom
from anaconda_ros.ptz.limits import Limits
from anaconda_ros.site import Site
from anaconda_ros.site.allowed_actions import allowed_when_stationary

BUILT_IN: dict[str, type[Policy]] = {
    "anaconda": Anaconda,
    "anaconda-random": AnacondaRandom,
    "anaconda-nearest": AnacondaNearest,
    "steady": Steady,
    "steady-random": SteadyRandom,
    "steady-nearest": SteadyNearest,
    "meanfield": MeanField,
    "tour": Tour,
    "tour-fixed": FixedTour,
    "follow": Follow,
}
# Named here only for messages: they are in `study`, which nodes cannot import.
BASELINES = ("greedy", "dfs-sg", "rag", "cdcg")


def find_policy(spec: str) -> PolicyMaker:
    """`NAME` or `NAME,setting=value,…`, where NAME is one of ours, `package.module:Class` or `file.py:Class`."""
    name = name_in(spec)
    if name in BASELINES:
        raise InputError(f"policy {name} decides once, and runs only in simulate and compare")
    if name not in BUILT_IN and ":" not in name:
        known = ", ".join([*BUILT_IN, *BASELINES])
        raise InputError(f"unknown policy {name!r}: choose {known}, or give your own as file.py:Class")
    policy = BUILT_IN.get(name) or _load(name)
    return partial(policy, **settings_in(spec, policy))


def stay_rule_of(spec: str, rate: float) -> Callable[[Limits | None], Stay] | None:
    """From a device to its stay, under one of our touring policies; None for any other. It loads no user's code."""
    policy = BUILT_IN.get(name_in(spec))
    if policy is None or not issubclass(policy, TouringPolicy):
        return None
    dwell = settings_in(spec, policy).get("dwell", inspect.signature(policy).parameters["dwell"].default)
    return partial(policy.stay_of, dwell=dwell, rate=rate)


def try_policy(spec: str, site: Site) -> None:
    """Build the policy for one camera, so that a bad name or setting is refused before a run starts."""
    make = find_policy(spec)
    camera = site.cameras[0]
    gains = Coverage(site).gains([allowed_when_stationary(site.footprints(camera)).footprints])
    make(Team([camera], candidates=[{}], gains=gains, seed=0), None)


@cache
def _load(name: str) -> type[Policy]:
    source, _, class_name = name.rpartition(":")
    try:
        is_file = source.endswith(".py")
        names = runpy.run_path(os.path.expanduser(source)) if is_file else vars(importlib.import_module(source))
    except Exception as error:  # a user's module may raise anything
        raise InputError(f"policy {name}: cannot load {source}: {type(error).__name__}: {error}") from None
    policy = names.get(class_name)
    if not (inspect.isclass(policy) and issubclass(policy, Policy)) or inspect.isabstract(policy):
        raise InputError(f"policy {name}: {source} has no Policy named {class_name!r} with choose and learn")
    return policy
