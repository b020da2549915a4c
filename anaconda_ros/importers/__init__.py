"""Importers, which turn other people's files into a site or into tracks.

Start with `build.import_site`. It follows this path:

    camera list --> formats/ --> a header and rows --> cameras/ --> cameras ---------+
    map ----------> formats/ --> features -----------> maps/ -----> obstacles, area -+--> site

`tracks/` reads a table of moving things. The modules beside this one are shared: `input_file` decodes a file,
`words`, `numbers` and `units` read cells, `roles` knows the names of columns, and `crs` converts coordinates.

Each step writes a note on whatever it assumes, changes or leaves out. What it cannot decide, it rejects with an
InputError that names the option to use.
"""

from anaconda_ros.importers.build import import_site
from anaconda_ros.importers.options import ImportOptions

__all__ = ["ImportOptions", "import_site"]
