"""The kinds of numpy array that the package passes around. A comment gives each array's shape where it is made."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Bits = NDArray[np.uint64]  # words of 64 bits

# Arrays of Python objects. The type checker cannot tell these apart, but a reader can.
Footprints = NDArray[np.object_]  # a Footprint, or None
Shapes = NDArray[np.object_]  # shapely geometries
Names = NDArray[np.object_]  # a camera's id, or None
Extras = NDArray[np.object_]  # what a message carries beyond one action, or None
