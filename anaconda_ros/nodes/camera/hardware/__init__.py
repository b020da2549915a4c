"""A camera that points a device: its motor, its calibration, and their topics."""
