"""VISCA over TCP, UDP and serial lines."""
