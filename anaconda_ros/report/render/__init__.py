"""From a result to the files that show it.

scene.py       what they all show: the rounds, and the ground that is out of reach
exports.py     aims.csv and footprints.geojson
picture.py     coverage.png
page.py        report.html, from assets/ and page_data.py
"""
