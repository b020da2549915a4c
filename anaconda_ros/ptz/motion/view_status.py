"""How well the device's own readings support the view that we believe a camera has.

confirmed      its position has been seen to change, and agrees with the goal
assumed        it cannot report its position, or that has never changed
contradicted   its position shows that it is not where it was sent
"""

from typing import Literal, get_args

ViewStatus = Literal["confirmed", "assumed", "contradicted"]
VIEW_STATUSES: tuple[ViewStatus, ...] = get_args(ViewStatus)
