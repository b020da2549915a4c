"""Turning a result into the files that show it. They all start from a `Scene`."""
