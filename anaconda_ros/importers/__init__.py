"""A site from a user's own camera list and map.

`formats/` has a reader for each format. From what the readers hand back, there is one path to a site:

    camera list --> records --> columns --> positions, numbers, units --> cameras --+
    GeoJSON -----> features --> shapes --> obstacles, area -------------------------+--> build --> output
    ROS map ---------------------------> obstacles, area ---------------------------+

`crs` turns every file's coordinates into the site's metres. Whatever a step assumes, changes or leaves out, it says in
a note. What it cannot decide it refuses, and names the option that settles it.
"""

from anaconda_ros.importers.build import import_site
from anaconda_ros.importers.options import ImportOptions
from anaconda_ros.importers.output import save_checked

__all__ = ["ImportOptions", "import_site", "save_checked"]
