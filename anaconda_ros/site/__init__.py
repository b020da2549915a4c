"""What stands where: cameras, their footprints and the site file."""

from anaconda_ros.site.file import load_site, save_site
from anaconda_ros.site.footprint import Footprint
from anaconda_ros.site.fov import Disc
from anaconda_ros.site.model import Camera, Site
from anaconda_ros.site.scenes import paper_scene

__all__ = ["Camera", "Disc", "Footprint", "Site", "load_site", "paper_scene", "save_site"]
