"""The encodings and limits of XML."""

import pytest

from support.map_files import CAMERAS, kml, load, placemark, refusal, saved


@pytest.mark.parametrize(
    ("name", "declared", "encoding"),
    [
        ("正門", "Shift_JIS", "shift_jis"),
        ("Süd", "UTF-8", "utf-16"),
        ("Süd", "UTF-8", "cp1252"),
        ("Süd", "UTF-16", "utf-8"),
    ],
)
def test_the_encoding_is_what_the_file_marks_or_declares(tmp_path, name, declared, encoding):
    text = f'\n<?xml version="1.0" encoding="{declared}"?>\n{kml(placemark(name, CAMERAS["gate"]))}'
    assert load(saved(tmp_path / "a.kml", text.encode(encoding)))[0].cameras[0].label == name


@pytest.mark.parametrize("doctype", ['[<!ENTITY e SYSTEM "other.txt">]', '[<!ENTITY e "gate">]', 'SYSTEM "other.txt"'])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_doctype_is_rejected(tmp_path, doctype, encoding):
    text = f"<!DOCTYPE kml {doctype}>{kml(placemark('&e;', CAMERAS['gate']))}"
    assert "a.kml:1: has a DOCTYPE" in refusal(saved(tmp_path / "a.kml", text.encode(encoding)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [("<a>" * 100, "a.kml:2: nested deeper"), ("<a/>" * 1_000_001, "XML elements"), ("<a>", "a.kml:2: not valid XML")],
    ids=["deep", "many", "broken"],
)
def test_bad_xml_is_rejected(tmp_path, content, cause):
    assert cause in refusal(saved(tmp_path / "a.kml", kml(content)))
