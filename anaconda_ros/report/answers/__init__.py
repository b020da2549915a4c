"""Answers to what a site's owner asks about a result, worked out from its last round. Nothing here draws."""
