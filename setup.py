"""Build the package for pip, on ROS 2's PyPI wheels. colcon uses CMakeLists.txt alone."""

import hashlib
import importlib.util
import os
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

NAME = "anaconda_ros"
ROOT = Path(__file__).resolve().parent
DISTRO = os.environ.get("ANACONDA_ROS_DISTRO", "kilted")
CMAKE_INPUTS = (
    "CMakeLists.txt",
    "package.xml",
    "cmake/*",
    "msg/*.msg",
    "srv/*.srv",
    "requirements/*-build.txt",
)
# Installed as lib/anaconda_ros/NAME, in a prefix that is not known until then.
LAUNCHER_PYTHON = '$(dirname "$(readlink -f "$0")")/../../bin/python3'


def requirements(name):
    lines = (ROOT / "requirements" / f"{name}.txt").read_text().splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def files_under(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)


def run_cmake(build_dir, prefix):
    """Generate and compile the messages, against the wheels and no ROS that the shell has sourced."""
    spec = importlib.util.find_spec("ament_package")
    if spec is None:
        sys.exit(f"Without build isolation, first: pip install -r requirements/{DISTRO}-build.txt")
    ros = Path(spec.origin).parents[4]  # PREFIX/lib/pythonX.Y/site-packages/ament_package/__init__.py
    env = {
        **os.environ,
        "AMENT_PREFIX_PATH": str(ros),
        "CMAKE_PREFIX_PATH": str(ros),
        "PATH": f"{ros / 'bin'}{os.pathsep}{os.environ['PATH']}",
    }
    options = {
        "CMAKE_BUILD_TYPE": "Release",
        "CMAKE_INSTALL_PREFIX": prefix,
        "GENERATED_ONLY": "ON",
        "LAUNCHER_PYTHON": LAUNCHER_PYTHON,
        "PYTHON_INSTALL_DIR": "python",
        "Python3_EXECUTABLE": sys.executable,
    }
    for arguments in (
        ["-S", ROOT, "-B", build_dir, "-Wno-dev", *(f"-D{key}={value}" for key, value in options.items())],
        ["--build", build_dir, "--parallel", str(os.cpu_count() or 1)],
        ["--install", build_dir, "--strip"],
    ):
        subprocess.run(["cmake", *arguments], env=env, check=True)


def generated():
    """Return the prefix that CMake installed, kept in build/ until one of its inputs changes."""
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for path in sorted(path for pattern in CMAKE_INPUTS for path in ROOT.glob(pattern)):
        digest.update(path.name.encode() + path.read_bytes())
    cache = ROOT / "build" / f"messages-{DISTRO}-{sys.implementation.cache_tag}"
    prefix = cache / digest.hexdigest()[:16]
    if not prefix.exists():
        shutil.rmtree(cache, ignore_errors=True)
        cache.mkdir(parents=True)
        with tempfile.TemporaryDirectory(dir=cache) as work:
            run_cmake(Path(work, "build"), Path(work, "prefix"))
            Path(work, "prefix").rename(prefix)
    return prefix


class BuildPackage(build_py):
    """Merge the sources with the generated messages, and list what goes into the prefix."""

    def run(self):
        if self.editable_mode:
            sys.exit("An editable install would lack the messages: use `make setup` after each edit.")
        prefix = generated()
        ignore = shutil.ignore_patterns("__pycache__", "*.c")
        for source in (prefix / "python", ROOT):  # in this order, so that our __init__.py wins
            shutil.copytree(source / NAME, Path(self.build_lib, NAME), ignore=ignore, dirs_exist_ok=True)

        data = [
            (path.parent.relative_to(prefix), path)
            for folder in ("include", "lib", "share")
            for path in files_under(prefix / folder)
            if path.parent.name != "parent_prefix_path"  # it names the build's temporary folders
        ]
        data += [
            ("share" / Path(NAME) / path.parent.relative_to(ROOT), path)
            for folder in ("config", "examples", "launch")
            for path in files_under(ROOT / folder)
        ]
        self.distribution.data_files = [(str(folder), [str(path)]) for folder, path in data]


class CompiledDistribution(Distribution):
    """Tag the wheel for this Python and platform, since the messages are compiled."""

    def has_ext_modules(self):
        return True


if DISTRO not in ("jazzy", "kilted"):
    sys.exit(f"ANACONDA_ROS_DISTRO must be jazzy or kilted, not {DISTRO!r}.")
runpy.run_path(str(ROOT / "scripts" / "preflight.py"))["check"]()

# A new build folder each time: setuptools would ship files that have since been deleted.
with tempfile.TemporaryDirectory() as build_base:
    setup(
        version=ElementTree.parse(ROOT / "package.xml").findtext("version"),
        packages=[NAME],
        setup_requires=requirements(f"{DISTRO}-build"),
        install_requires=requirements("run") + requirements(DISTRO),
        cmdclass={"build_py": BuildPackage},
        distclass=CompiledDistribution,
        options={"build": {"build_base": build_base}},
    )
