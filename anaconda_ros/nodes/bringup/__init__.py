"""Turning a run's options into processes, for the launch files and for `anaconda-ros run`."""
