"""Talking to a device's web server, and VAPIX, which needs nothing more."""
