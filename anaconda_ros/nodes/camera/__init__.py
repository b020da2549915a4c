"""The `cameras` executable, and the parts of a camera node."""
