"""Where a camera that rides on a robot is."""
