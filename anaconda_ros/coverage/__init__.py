"""The objective that cameras maximise, called f as in the paper.

`Objective` is the interface, and `Coverage` is the paper's objective: the weighted area that the cameras see.
`Gains` tells each camera how much its actions would add to f.
"""

from anaconda_ros.coverage.area import Coverage
from anaconda_ros.coverage.objective import Gains, Objective

__all__ = ["Coverage", "Gains", "Objective"]
