"""Say what this machine lacks for a build on ROS 2's wheels. Runs on any Python 3."""

import importlib.util
import os
import platform
import shutil
import sys
import sysconfig

OLDEST_PYTHON, NEWEST_PYTHON = (3, 10), (3, 14)
OLDEST_GLIBC = (2, 28)


def without_wheels():
    """Yield each reason why no ROS 2 wheel fits this machine."""
    libc, version = platform.libc_ver()
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        yield f"ROS 2's wheels exist only for x86-64 Linux, not {platform.machine()} {platform.system()}."
    elif libc != "glibc" or tuple(map(int, version.split(".")[:2])) < OLDEST_GLIBC:
        yield f"ROS 2's wheels need glibc 2.28 or later, not {libc or 'another C library'} {version}."
    if sys.implementation.name != "cpython" or not OLDEST_PYTHON <= sys.version_info[:2] <= NEWEST_PYTHON:
        found = f"{platform.python_implementation()} {platform.python_version()}"
        yield f"ROS 2's wheels exist for CPython 3.10 to 3.14, not {found}. Try make PYTHON=python3.12."


def missing_tools(venv):
    """Yield each missing tool, with its Debian package."""
    for name, variable, default in (("C compiler", "CC", "cc"), ("C++ compiler", "CXX", "c++")):
        command = (os.environ.get(variable, "").strip() or default).split()[0]
        if not shutil.which(command):
            yield f"No {name} ({command}) to build the messages: apt install build-essential"
    if not shutil.which("make"):
        yield "No make to build the messages: apt install build-essential"
    if not os.path.exists(os.path.join(sysconfig.get_path("include"), "Python.h")):
        yield "No Python headers (Python.h) to build the messages: apt install python3-dev"
    if venv and not importlib.util.find_spec("ensurepip"):
        yield "This Python cannot make a virtual environment: apt install python3-venv"


def check(venv=False):
    """Exit with a list of what is missing, if anything is."""
    problems = list(without_wheels())
    if problems:
        problems.append("With an ordinary ROS 2 Jazzy or Kilted install, use colcon: see docs/how-to/install.md.")
    else:
        problems = list(missing_tools(venv))
    if problems:
        sys.exit("\n  ".join(["Cannot build anaconda_ros here:", *problems]))


if __name__ == "__main__":
    check(venv=True)
