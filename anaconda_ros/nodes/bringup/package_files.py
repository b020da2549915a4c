"""The files that are installed beside the package."""

import os
from pathlib import Path

from anaconda_ros.errors import RunError

_JAZZY_VARIABLE, _KILTED_VARIABLE = "FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"
PROFILE_VARIABLES = (_JAZZY_VARIABLE, _KILTED_VARIABLE)


def dds_profile(name: str) -> dict[str, str | None]:
    """Return the changes to the environment that select one of our DDS profiles.

    Fast DDS 2 (Jazzy, libfastrtps) and 3 (Kilted) spell some XML tags, and the variable, differently.
    """
    folders = [Path(folder) for folder in os.environ.get("LD_LIBRARY_PATH", "").split(":") if folder]
    is_jazzy = any(any(folder.glob("libfastrtps.so*")) for folder in folders)
    distro, variable = ("jazzy", _JAZZY_VARIABLE) if is_jazzy else ("kilted", _KILTED_VARIABLE)
    changes: dict[str, str | None] = dict.fromkeys(PROFILE_VARIABLES)
    changes[variable] = str(package_file(f"config/dds/{distro}/{name}.xml"))
    return changes


def package_file(name: str) -> Path:
    """Return the path of a file in config/ or examples/, either in the checkout or in the install prefix."""
    parents = Path(__file__).parents
    in_checkout = parents[3] / name
    in_prefixes = [folder / "share/anaconda_ros" / name for folder in parents]
    for path in (in_checkout, *in_prefixes):
        if path.is_file():
            return path
    raise RunError(f"{name} is not installed; install anaconda_ros again")
