"""A site from a user's own camera list and map."""

from anaconda_ros.site.importers.build import import_site, save_checked
from anaconda_ros.site.importers.options import ImportOptions

__all__ = ["ImportOptions", "import_site", "save_checked"]
