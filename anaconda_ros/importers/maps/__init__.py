"""Turning maps into obstacles and an area, as polygons in the site's metres."""
