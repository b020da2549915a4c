"""From the text of `--policy` to a policy: `NAME` or `NAME,setting=value,…`."""

import importlib
import inspect
import math
import runpy
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from anaconda_ros.coverage import Coverage
from anaconda_ros.errors import InputError
from anaconda_ros.policies.interface import Policy
from anaconda_ros.policies.paper.anaconda import Anaconda
from anaconda_ros.policies.steady.policy import Steady, SteadyNearest, SteadyRandom
from anaconda_ros.policies.team import Team
from anaconda_ros.policies.variants import AnacondaNearest, AnacondaRandom
from anaconda_ros.site import Site

PolicyMaker = Callable[[Team, int | None], Policy]

BUILT_IN: dict[str, type[Policy]] = {
    "anaconda": Anaconda,
    "anaconda-random": AnacondaRandom,
    "anaconda-nearest": AnacondaNearest,
    "steady": Steady,
    "steady-random": SteadyRandom,
    "steady-nearest": SteadyNearest,
}
_OFFLINE = ("greedy", "dfs-sg", "rag")  # the baselines of `study`


def find_policy(spec: str) -> PolicyMaker:
    """NAME is one of ours, `package.module:Class` or `file.py:Class`."""
    name, *pairs = (part.strip() for part in spec.split(","))
    if name in _OFFLINE:
        raise InputError(f"policy {name} decides once: it has no settings, and runs only in simulate and compare")
    if name not in BUILT_IN and ":" not in name:
        known = ", ".join([*BUILT_IN, *_OFFLINE])
        raise InputError(f"unknown policy {name!r}: choose {known}, or give your own as file.py:Class")
    policy = BUILT_IN.get(name) or _load(name)
    parameters = list(inspect.signature(policy).parameters.values())[2:]
    defaults = {p.name: p.default for p in parameters if isinstance(p.default, int | float)}
    return partial(policy, **dict(_setting(name, pair, defaults) for pair in pairs))


@cache
def _load(name: str) -> type[Policy]:
    source, _, attribute = name.rpartition(":")
    try:
        names = runpy.run_path(source) if source.endswith(".py") else vars(importlib.import_module(source))
    except Exception as error:
        raise InputError(f"policy {name}: cannot load {source}: {type(error).__name__}: {error}") from None
    policy = names.get(attribute)
    if not (inspect.isclass(policy) and issubclass(policy, Policy)) or inspect.isabstract(policy):
        raise InputError(f"policy {name}: {source} has no Policy named {attribute!r} with choose and learn")
    return policy


def _setting(name: str, pair: str, defaults: dict[str, Any]) -> tuple[str, Any]:
    key, _, text = (part.strip() for part in pair.partition("="))
    if key not in defaults:
        raise InputError(f"policy {name} has no setting {key!r}; it has {', '.join(defaults) or 'none'}")
    kind = type(defaults[key])
    try:
        value = {"true": True, "false": False}[text.lower()] if kind is bool else kind(text)
        if math.isfinite(value):
            return key, value
    except (KeyError, ValueError, OverflowError):
        pass
    wanted = {bool: "true or false", int: "a whole number"}.get(kind, "a number")
    raise InputError(f"policy {name}: {key} must be {wanted}, not {text!r}")


def try_policy(spec: str, site: Site) -> None:
    """Build the policy for one camera, so that a bad name or setting is refused before a run starts."""
    camera = site.cameras[0]
    find_policy(spec)(Team([camera], [{}], Coverage(site).gains([site.footprints(camera)]), 0), None)
