"""The limits of zip archives."""

import stat
import zipfile

import pytest

from support.map_files import PINS, kml, refusal, saved, zipped

DOC = {"doc.kml": kml(*PINS)}


def test_the_size_is_that_of_all_members_unpacked(tmp_path):
    content = zipped(DOC | {name: bytes(17 * 2**20) for name in "ab"})
    assert "'b': unpacked, larger than the limit of 32 MiB" in refusal(saved(tmp_path / "a.kmz", content))


def test_the_members_are_limited(tmp_path):
    content = zipped(DOC | {str(n): "" for n in range(1000)})
    assert "limit of 1,000 files" in refusal(saved(tmp_path / "a.kmz", content))


def link():
    entry = zipfile.ZipInfo("other.kml")
    entry.external_attr = stat.S_IFLNK << 16
    return entry


@pytest.mark.parametrize(
    "name", ["../other.kml", "a\\..\\..\\other.kml", "/other.kml", link()], ids=["up", "Windows", "absolute", "link"]
)
def test_no_member_leads_out(tmp_path, name):
    assert "leads out of the archive" in refusal(saved(tmp_path / "a.kmz", zipped(DOC | {name: "x"})))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped(DOC, zipfile.ZIP_BZIP2), "another method"),
        (zipped(DOC)[:-30], "damaged"),
        (zipped(DOC, zipfile.ZIP_STORED).replace(b"8.5412", b"8.5413"), "'doc.kml': a damaged"),
        (zipped({"inner.zip": zipped(DOC)}), "It holds 'inner.zip'"),
    ],
    ids=["bzip2", "cut short", "changed", "nested"],
)
def test_other_archives_are_rejected(tmp_path, content, cause):
    assert cause in refusal(saved(tmp_path / "a.kmz", content))
