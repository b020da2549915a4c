# The ground that a camera sees: zero or more simple polygons in the site's frame (x east, y north).

float64[2] origin    # [m] the point that the offsets start from
float32[] offsets    # [m] x0, y0, x1, y1, ... of each polygon in turn; the first vertex is not repeated
uint16[] sizes       # the number of vertices of each polygon; empty if the camera sees nothing
