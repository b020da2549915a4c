"""The colours that the picture and the page share."""

# Blue and amber stay apart for colour-blind readers, and the kinds of ground differ in lightness too.
COLOURS = {
    "seen": "#a9cdf0",
    "footprint": "#1f66b0",
    "unwatched": "#fbd98a",
    "unreachable": "#f3e6e3",
    "ignored": "#ffffff",
    "obstacle": "#8b929a",
    "zone": "#6f3fa8",
    "link": "#b8430a",
    "found": "#0b7a43",
    "missed": "#d0182f",
    "ink": "#22272e",
}
