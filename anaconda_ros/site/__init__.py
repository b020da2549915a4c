"""The model of a site: its ground, its cameras and what they can see, and the site file that stores it.

Lengths are in metres, with x east and y north. Angles are in degrees. Shapes are shapely geometries.
"""

from anaconda_ros.site.equipment import Device
from anaconda_ros.site.file import load_site, save_site
from anaconda_ros.site.footprint import Footprint
from anaconda_ros.site.fov import Aim, Disc, Ptz
from anaconda_ros.site.geo import Origin
from anaconda_ros.site.model import Camera, Site, Target, Zone
from anaconda_ros.site.scenes import paper_scene

__all__ = [
    "Aim",
    "Camera",
    "Device",
    "Disc",
    "Footprint",
    "Origin",
    "Ptz",
    "Site",
    "Target",
    "Zone",
    "load_site",
    "paper_scene",
    "save_site",
]
