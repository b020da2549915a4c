"""An HTTP client for devices, and the VAPIX driver, which needs nothing more."""
