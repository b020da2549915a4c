"""The files that are installed beside the package."""

import os
from pathlib import Path

from anaconda_ros.errors import RunError

PROFILE_VARIABLES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")


def dds_profile(name: str) -> dict[str, str | None]:
    """The changes to the environment that select one of our DDS profiles.

    Fast DDS 2 (Jazzy, libfastrtps) and 3 (Kilted) spell some XML tags, and the variable, differently.
    """
    folders = [Path(folder) for folder in os.environ.get("LD_LIBRARY_PATH", "").split(":") if folder]
    old = any(any(folder.glob("libfastrtps.so*")) for folder in folders)
    file = shared_file(f"config/dds/{'jazzy' if old else 'kilted'}/{name}.xml")
    return dict.fromkeys(PROFILE_VARIABLES) | {PROFILE_VARIABLES[0 if old else 1]: str(file)}


def shared_file(name: str) -> Path:
    """A file of config/ or examples/: in the prefix that this package is installed in, or in its checkout."""
    folders = Path(__file__).parents
    for path in (folders[3] / name, *(f / "share/anaconda_ros" / name for f in folders)):
        if path.is_file():
            return path
    raise RunError(f"{name} is not installed; install anaconda_ros again")
