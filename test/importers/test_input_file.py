"""Encodings, and lists in messages."""

import pytest

from anaconda_ros.errors import listed


def test_western_text_is_read_with_a_note(imported):
    site, said = imported("id;x;y;Höhe\nSüdtor;1.200,5;2;3\n".encode("cp1252"), "--height-column", "höhe")
    camera = site.cameras[0]
    assert (camera.id, camera.label, camera.position, camera.fov.height) == ("Sudtor", "Südtor", (1200.5, 2), 3)
    assert "Windows-1252" in said and "--encoding" in said


def test_the_code_page_is_noted_once(imported):
    site, said = imported("id,x,y\nSüd,1,2\nTür,3,4\n".encode("cp1252"))
    assert [camera.label for camera in site.cameras] == ["Süd", "Tür"] and said.count("Windows-1252") == 1


@pytest.mark.parametrize(("name", "encoding"), [("Město", "cp1250"), ("Přední", "cp1250"), ("во", "cp1251")])
def test_other_code_pages_do_not_pass_as_western(imported, name, encoding):
    content = f"id,x,y\n{name},1,2\n".encode(encoding)
    assert "does not look like Western text" in imported(content)[1]
    assert imported(content, "--encoding", encoding)[0].cameras[0].label == name


def test_a_binary_file_is_rejected(imported):
    assert "is not a text file" in imported(b"x,y\n1,\x002\n")[1]


def test_a_long_list_says_how_many_it_leaves_out():
    assert listed("abc", most=3) == "a, b, c"
    assert listed("abcde", most=3) == "a, b, c and 2 more"
