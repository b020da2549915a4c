"""Ids and labels."""

from anaconda_ros.importers.cameras.names import distinct_ids


def test_ids_are_made_legal_and_distinct_and_a_pole_keeps_all(imported):
    names = ["a-1", "a_1", "a_1", "a_1_2", "007", "門", "", "true", "x" * 70]
    site, said = imported("id,x,y\n" + "".join(f"{name},5,5\n" for name in names))
    ids = ["a_1_3", "a_1", "a_1_4", "a_1_2", "cam_007", "cam_06", "cam_07", "true", "x" * 64]
    assert [camera.id for camera in site.cameras] == ids
    assert all(name in (camera.id, camera.label) for name, camera in zip(names, site.cameras, strict=True))
    assert "share a position" in said and "'a_1' (line 4)" in said


def test_letters_are_spelled_out_and_a_long_id_has_room_for_its_number():
    assert distinct_ids(["Straße", "Łódź"]) == ["Strasse", "Lodz"]
    assert distinct_ids(["x" * 64] * 2) == ["x" * 64, "x" * 56 + "_2"]


def test_each_changed_or_missing_id_is_noted(imported):
    _, said = imported("id,x,y\nNorth gate,1,2\n,3,4\n")
    assert "kept as labels: 'North gate' is now North_gate\n" in said
    assert "were numbered (--id-column names the ids): cam_02 (line 3)\n" in said


def test_a_label_column_labels_kept_ids_and_adds_to_changed_ones(imported):
    site, _ = imported("id,place,x,y\ngate,North,1,2\nC-2,South,3,4\n", "--label-column", "place")
    assert [camera.label for camera in site.cameras] == ["North", "C-2 (South)"]


def test_a_number_as_the_id_keeps_the_name_in_the_label(imported):
    site, _ = imported("id,name,x,y\n7,Boiler room,1,2\n")
    assert (site.cameras[0].id, site.cameras[0].label) == ("cam_7", "7 (Boiler room)")


def test_a_label_that_cannot_be_read_does_not_cost_the_import(imported):
    site, said = imported("id,name,x,y\n7,Ворота,1,2\n".encode("cp1251"))
    assert site.cameras[0].label == "7" and "--encoding: the label of line 2" in said
