"""The files that are installed beside the package."""

from pathlib import Path

from anaconda_ros.errors import RunError

# Fast DDS 2 and 3 spell some XML tags differently, and each reads a variable of its own.
PROFILE_VARIABLES = {"FASTRTPS_DEFAULT_PROFILES_FILE": "jazzy", "FASTDDS_DEFAULT_PROFILES_FILE": "kilted"}


def dds_profile(name: str) -> dict[str, str]:
    """The environment that selects one of our DDS profiles."""
    return {key: str(config_file(f"dds/{distro}/{name}.xml")) for key, distro in PROFILE_VARIABLES.items()}


def config_file(name: str) -> Path:
    """A file of config/: in the prefix that this package is installed in, or in its checkout."""
    folders = Path(__file__).parents
    for path in (folders[2] / "config" / name, *(f / "share/anaconda_ros/config" / name for f in folders)):
        if path.is_file():
            return path
    raise RunError(f"config/{name} is not installed; install anaconda_ros again")
