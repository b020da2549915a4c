"""How far a camera's view is backed by evidence.

confirmed      the device's position has been seen to change, and agrees
assumed        the device cannot tell
contradicted   its position says that it is not where it was sent
"""

from typing import Literal, get_args

Trust = Literal["confirmed", "assumed", "contradicted"]
TRUSTS: tuple[Trust, ...] = get_args(Trust)
