"""Algorithms 1 to 3 of Xu and Tzoumas (CDC 2024), a file each."""
