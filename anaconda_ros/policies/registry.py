"""Finding the policy that `--policy` names."""

import importlib
import inspect
import os
import runpy
from functools import cache, partial

from anaconda_ros.coverage import Coverage
from anaconda_ros.errors import InputError
from anaconda_ros.policies.follow.policy import Follow
from anaconda_ros.policies.interface import Policy, PolicyMaker
from anaconda_ros.policies.meanfield.policy import MeanField
from anaconda_ros.policies.paper.anaconda import Anaconda
from anaconda_ros.policies.paper.variants import AnacondaNearest, AnacondaRandom
from anaconda_ros.policies.runner import Runner
from anaconda_ros.policies.settings import name_in, settings_in
from anaconda_ros.policies.steady.policy import Steady
from anaconda_ros.policies.steady.variants import SteadyNearest, SteadyRandom
from anaconda_ros.policies.team import USUAL_RATE, Team
from anaconda_ros.policies.tour.fixed import FixedTour
from anaconda_ros.policies.tour.policy import Tour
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
    """Return the policy of `NAME` or `NAME,setting=value,…`, with its settings filled in.

    NAME is one of ours, `package.module:Class` or `file.py:Class`. Raises InputError.
    """
    name = name_in(spec)
    if name in BASELINES:
        raise InputError(f"policy {name} decides once, and runs only in simulate and compare")
    if name not in BUILT_IN and ":" not in name:
        known = ", ".join([*BUILT_IN, *BASELINES])
        raise InputError(f"unknown policy {name!r}: choose {known}, or give your own as file.py:Class")
    policy = BUILT_IN.get(name) or _load(name)
    return partial(policy, **settings_in(spec, policy))


def try_policy(spec: str, site: Site, rate: float = USUAL_RATE) -> Runner:
    """Build the policy for the site's first camera, to check its name and settings or to learn what it needs."""
    make = find_policy(spec)
    camera = site.cameras[0]
    gains = Coverage(site).gains([allowed_when_stationary(site.footprints(camera)).footprints])
    return Runner(make, Team([camera], candidates=[{}], gains=gains, seed=0, rate=rate), None)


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
