"""The `anaconda-ros` command, one file a subcommand."""
