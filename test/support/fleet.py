"""Starting cameras that know only themselves."""

from dataclasses import replace

from support.scenes import saved

QUICK = ["--policy", "steady", "--rate", 10, "--timeout", 2]


def alone(site, n, folder):
    """The arguments that start one camera from a file that holds nobody else."""
    name = site.cameras[n].id
    return [saved(replace(site, cameras=site.cameras[n : n + 1]), folder, f"{name}.yaml"), "--only", name, *QUICK]
