"""What the rows of a camera list mean.

selection, levels               which rows are cameras that stand there today, on the floor that is wanted
settings, directions, optics    the numbers of each row, and whether they are plausible
kinds, views                    whether each is fixed or steerable, and its field of view
names                           ids and labels
fleet                           puts those together as cameras
remarks                         one note for all the rows of which a thing is true
"""

from anaconda_ros.importers.cameras.fleet import longest_reach, read_cameras

__all__ = ["longest_reach", "read_cameras"]
