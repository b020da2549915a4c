# "I am here." A camera on its own clock publishes it on the topic of the map's cell that it stands in,
# announcements/s<size>_x<column>_y<row> (best effort), eight times in each timeout.

string camera_id       # the sender
uint64 session         # drawn at random when the sender starts
uint32 epoch           # as in CameraAction
float64[2] position    # [m] in the site's frame
