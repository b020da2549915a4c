"""The `world` executable, which watches the cameras and measures their coverage."""
