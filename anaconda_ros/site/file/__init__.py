"""The site file: reading it with clear errors, and writing it."""

from anaconda_ros.site.file.reader import SCHEMA, load_site
from anaconda_ros.site.file.writer import save_site

__all__ = ["SCHEMA", "load_site", "save_site"]
