"""What a camera's id may look like. It becomes part of the names of the camera's node and topics."""

import re

MAX_ID_LENGTH = 64

_CHARACTERS = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


def is_id(name: str) -> bool:
    """Return whether the name is a valid id: a letter, then letters, digits and single underscores."""
    return len(name) <= MAX_ID_LENGTH and "__" not in name and _CHARACTERS.fullmatch(name) is not None
