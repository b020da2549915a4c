"""Saving an imported site, without harm to what is there."""

import os
import tempfile
from pathlib import Path

from anaconda_ros.errors import InputError
from anaconda_ros.site.file import load_site, save_site
from anaconda_ros.site.model import Site


def save_checked(site: Site, path: str | Path, overwrite: bool = False) -> Site:
    """Write the site only if it reads back, and return it as read."""
    try:
        # Beside the target, since a rename is atomic only within one file system.
        with tempfile.TemporaryDirectory(prefix=".", dir=Path(path).parent) as folder:
            draft = Path(folder, "site.yaml")
            try:
                save_site(site, draft)
                saved = load_site(draft)
            except InputError as error:
                cause = str(error).replace(str(draft), "the site")  # the draft's path means nothing to the user
                raise InputError(f"{path}: not written: {cause}") from None
            check_target(path, overwrite)
            os.replace(draft, path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    return saved


def check_target(path: str | Path, overwrite: bool) -> None:
    """Refuse to replace a file unasked, and a folder or a device at all."""
    is_no_file = os.path.exists(path) and not os.path.isfile(path)
    if not str(path) or is_no_file:
        raise InputError(f"-o: {str(path)!r} is not a file; name one, such as site.yaml")
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path}: exists already; --force overwrites it")
