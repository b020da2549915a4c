"""How a camera on its own clock finds its candidates."""
