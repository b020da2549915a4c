"""From a run's options to its processes, for the launch files and for `anaconda-ros run`."""
