"""Tools for building the package and its manual."""
