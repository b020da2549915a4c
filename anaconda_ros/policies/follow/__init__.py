"""`follow`: cameras track people and vehicles, and share them out among themselves."""
