"""Write the manual's generated pages. `make docs` runs this from the checkout's root.

Usage: python -m scripts.reference FOLDER
"""

import sys
from pathlib import Path

from scripts.reference import commands, launch_arguments, python_api, site_keys

PAGES = {
    "commands.md": commands.blocks,
    "launch-arguments.md": launch_arguments.blocks,
    "python-api.md": python_api.blocks,
    "site-keys.md": site_keys.blocks,
}
NOTICE = "<!-- Generated from the code by `make docs`. Do not edit. -->"

for name, blocks in PAGES.items():
    text = "\n\n".join(block for block in [NOTICE, *blocks()] if block)
    Path(sys.argv[1], name).write_text(text + "\n", encoding="utf-8")
