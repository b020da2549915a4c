"""From a result to the files that show it.

scene.py         what they all show: the rounds, and the answers about the last
exports.py       aims.csv and footprints.geojson
answers_json.py  answers.json
picture.py       coverage.png
page.py          report.html, from assets/ and page_data.py
"""
