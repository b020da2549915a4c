"""The parts of the staleness meter: its figures, its log of waits, and the places that waited longest."""
