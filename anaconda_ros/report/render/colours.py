"""The colours that the picture and the page share."""

# Blue and amber stay apart for colour-blind readers, and the kinds of ground differ in lightness too.
COLOURS = {
    "seen": "#a9cdf0",
    "footprint": "#1f66b0",
    # The pixel density bands, by their names: the finer, the darker.
    "coarser": "#d9eafa",
    "detect": "#a9cdf0",
    "observe": "#6ca9e0",
    "recognise": "#357dc4",
    "identify": "#174a8f",
    "unknown": "#a8dccb",  # seen by a camera whose lens is not known, on a map that has bands
    "unwatched": "#fbd98a",
    "unreachable": "#f3e6e3",
    "never": "#6b5b7b",  # on a tour: within reach, and not seen so far
    "ignored": "#ffffff",
    "obstacle": "#8b929a",
    "low": "#c6cbd1",  # an obstacle that can be seen over
    "private": "#8f1d5c",
    "zone": "#6f3fa8",
    "link": "#b8430a",
    "found": "#0b7a43",
    "missed": "#d0182f",
    "ink": "#22272e",
}
