"""Tracks files, as people and programs write them."""

import numpy as np
import openpyxl
import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.importers.tracks import load_tracks, table

HEADER = "time,id,x,y\n"
ROWS = "0,a,1.5,2\n0.4,b,3,-4.125\n0.8,a,5,6\n"
PLAIN = HEADER + ROWS
SAMPLES = [[0, 0, 1.5, 2], [0.4, 1, 3, -4.125], [0.8, 0, 5, 6]]


@pytest.fixture
def load(tmp_path):
    def run(content, **options):
        (tmp_path / "walk.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_tracks(tmp_path / "walk.csv", **options)

    return run


def samples(tracks):
    return np.column_stack([tracks.times, tracks.things, tracks.positions])


def at_times(*times, name="time"):
    return f"{name};id;x;y\n" + "".join(f"{time};a;{n};0\n" for n, time in enumerate(times))


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (PLAIN, ""),
        (PLAIN.encode("utf-16"), ""),
        (PLAIN.replace("\n", "\r\n\r\n").encode("utf-8-sig"), ""),
        (PLAIN.replace("a", "Дом").encode("cp1251"), "not UTF-8, compared as they are: 1, the first at line 2"),
        (PLAIN.replace(",", ";").replace(".", ","), ""),
        (PLAIN.replace("a", '"Doe, J"').replace("1.5", '"1.5"'), ""),
        ("Monday\n" + PLAIN + "# done\n", "line 1, 6"),
        (PLAIN + "# a, b, c, d, e\n#1,a,0,0\n", "passed over: 2, the first at line 5"),
        ("# " + PLAIN.replace(",", " "), ""),
        (ROWS, "no header"),
        ("# x and y, by hand\n" + ROWS.replace(",", "\t").replace(".", ","), "no header"),
        ("Y [cm],Person,T (ms),x_m\n200,a,0,1.5\n-412.5,b,400,3\n600,a,800,5\n", "id from 'Person'"),
        (HEADER + "ms,-,m,cm\n0,a,1.5,200\n400,b,3,-412.5\n800,a,5,600\n", "line 2 as the units"),
        ("track,seconds,x,y,frame\n#1,0,1.5,2,0\n#2,0.4,3,-4.125,10\n#1,0.8,5,6,20\n", "'frame' is not a time"),
        ("time,id,x,y,lat,lon\n" + ROWS, "not used: 'lat', 'lon'"),
        (PLAIN + "0.0,a,1.50,2\n0.8,a,5,6\n", "duplicates that were dropped: 2, the first at line 5"),
        (PLAIN + "1,a,NaN,1\n2,c,,\n3,a,1,-nan\n", "NaN position: 3, the first at line 5"),
    ],
)
def test_the_same_samples(load, content, note):
    tracks = load(content)
    np.testing.assert_allclose(samples(tracks), SAMPLES)
    assert note in "\n".join(tracks.notes)


def test_a_plain_file_needs_no_note(load):
    assert load(PLAIN).notes == []


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About"])
    sheet = book.create_sheet("Walk")
    for row in [["time", "id", "x", "y"], *SAMPLES]:
        sheet.append(row)
    book.save(tmp_path / "walk.xlsx")
    tracks = load_tracks(tmp_path / "walk.xlsx")
    assert samples(tracks).tolist() == SAMPLES
    assert "read only 'Walk'" in tracks.notes[0]


@pytest.mark.parametrize(
    ("times", "seconds", "note"),
    [
        (["1700000000.5", "1700000000.1"], [0.4, 0], "'1700000000.1' at line 3 is 0"),
        (["1700000000100", "1700000000500"], [0, 0.4], "in milliseconds"),
        (["1700000000100000000", "1700000000500000000"], [0, 0.4], "in nanoseconds"),
        (["250000000.65", "250000000.25"], [0.4, 0], "over a day away"),
        (["90000", "90000.4"], [0, 0.4], "'90000' at line 2 is 0"),
        (["-90000", "-90000.4"], [0.4, 0], "shifted"),
        (["7200", "7201"], [7200, 7201], "the first 7,200 s"),
        (["2024-05-17T23:59:59.6Z", "2024-05-18T02:00:00+02:00"], [0, 0.4], "shifted"),
        (["2024-05-17 23:59:59", "2024-05-18"], [0, 1], "no time zone"),
        (["1:01:01.5", "1:01:02"], [3661.5, 3662], "not shifted"),
        (["2", "-1", "-500 ms"], [2, -1, -0.5], "starts: 2, the first at line 3"),
        (["120", "100", "105", "111"], [120, 100, 105, 111], "away: 2, the first at line 2"),
    ],
)
def test_times(load, times, seconds, note):
    tracks = load(at_times(*times))
    assert tracks.times.tolist() == seconds
    assert len(tracks.notes) == 1
    assert note in tracks.notes[0]


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ("0,7,0,0\n1,07,1,1\n2,7.0,2,2\n", "other things: 2, the first at line 3"),
        ("0,a,8.5401,47.3701\n1,a,8.5402,47.3702\n", "longitude and latitude"),
    ],
)
def test_doubts(load, rows, note):
    assert note in load(HEADER + rows).notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", ": the file is empty"),
        (HEADER, ":1: no rows"),
        (HEADER + "0,a,,\n", ":2: no row has both"),
        (PLAIN + "0,a,9,9\n", ":5: .*two places.* line 2"),
        (PLAIN + "1,a,far,0\n", ":5: 'far' under 'x' is not a number"),
        (PLAIN + "1,a,far,\n", ":5: 'far'"),
        (PLAIN + "1,a,0,inf\n", ":5: 'inf'"),
        (PLAIN + "1,a,0,1e9\n", ":5: .*limit of 90,000,000 m"),
        (PLAIN + '1,a,"1,234",0\n', ":5: .*grouped thousands; write"),
        (PLAIN + "1,a,1,5,2\n", ":5: 5 cells"),
        (PLAIN + "1;a;1;2\n", ":5: .*another delimiter"),
        (PLAIN + ",a,1,2\n", ":5: .*no value under 'time'"),
        (PLAIN + "1,,1,2\n", ":5: .*no value under 'id'"),
        ("frame,id,x,y\n" + ROWS, ":1: 'frame' is not a time"),
        ("time (frames),id,x,y\n" + ROWS, ":1: 'frames' .*not a unit of time"),
        ("time,id,lat,lon\n" + ROWS, ":1: latitude and longitude"),
        ("time,id,x (px),y (px)\n" + ROWS, ":1: .*not in a unit of length"),
        ("time,id,x,y,X\n" + ROWS, ":1: both 'x' and 'X'"),
        ("time,x,y\n0,1,2\n0,5,2\n", ":3: no column for the id.* line 2"),
        ("a,b,c,d\n" + ROWS, ":1: no header"),
        ("0,1,2,3,4\n", ":1: no header"),
        ('[{"time": 0}]', ": is not a table"),
        (b"time\x00\x00\x01", ": is not a text file; save"),
        (PLAIN + "#DIV/0!,a,1,2\n", ":5: '#DIV/0!'"),
        (at_times("45429.60416667", "45429.60417824"), ":2: .*spreadsheet's date"),
        (at_times("05/06/2024 14:30:00"), ":2: .*as in 2024-05-17T"),
        (at_times("0", "5 m"), ":3: .*not a number of seconds"),
        (at_times("0", "1700000000"), ":3: .*limit of 10,000,000 s"),
        (at_times("2024-05-17T10:00Z", "2024-05-17T10:01"), ":3: .*time zone"),
        (at_times("2024-05-17", "5"), ":3: .*not a date"),
        (at_times("23:59:59", "00:00:01"), ":2: .*midnight"),
    ],
)
def test_rejected(load, content, message):
    with pytest.raises(InputError, match=rf"walk\.csv{message}"):
        load(content)


@pytest.mark.parametrize(("rows", "line"), [(4, 5), (2000, 1004)])
def test_too_many_rows(load, monkeypatch, rows, line):
    monkeypatch.setattr(table, "MAX_ROWS", 3)
    assert len(load(PLAIN).times) == 3
    with pytest.raises(InputError, match=f":{line}: more than the limit of 3 samples"):
        load(at_times(*range(rows)))


def laid_out(header, row, metres=1.0):
    """The usual samples in another layout. Frames are at 25 a second, and start at 500."""
    rows = [
        row.format(t=t, frame=round(500 + 25 * t), id=thing + 1, x=x / metres, y=y / metres, ms=1.2e12 + 1000 * t)
        for t, thing, x, y in SAMPLES
    ]
    return "\n".join([header, *rows]).lstrip("\n")


OBSMAT = laid_out("", "   {frame:.7e}   {id:.7e}   {x:.7e}   0.0000000e+00  {y:.7e}   1.0e+00   0.0e+00   2.0e-01")
MOT = laid_out("", "{frame},{id},310.5,88,40,95,1,{x},{y},0")
NGSIM_HEADER = "Vehicle_ID,Frame_ID,Total_Frames,Global_Time,Local_X,Local_Y,Global_X,Global_Y,Lane_ID,Time_Headway"
NGSIM = laid_out(NGSIM_HEADER, "{id},{frame},9,{ms:.0f},{x},{y},6e6,2e6,1,0", metres=0.3048)
IND_HEADER = "recordingId,trackId,frame,trackLifetime,xCenter,yCenter,xVelocity,yVelocity,xAcceleration,lonVelocity"
IND = laid_out(IND_HEADER, "7,{id},{frame},3,{x},{y},1,1,0,0")
FRAMES = laid_out("", "{frame}.0\t{id}\t{x}\t{y}")


@pytest.mark.parametrize(
    ("content", "options", "note"),
    [
        (FRAMES, {"fps": 25}, "frame 500 is at 0 s"),
        (OBSMAT, {"fps": 25, "columns": "x=3,y=5"}, "taken as time,id,x,-,y,-,-,-"),
        (MOT, {"fps": 25, "columns": "frame=1, id=2, x=8, y=9"}, "taken as metres"),
        (NGSIM, {"columns": "x=Local_X,y=local y", "unit": "ft"}, "time from 'Global_Time'"),
        (NGSIM, {"fps": 25, "columns": "x=5,y=6", "unit": 0.3048}, "frame from 'Frame_ID'"),
        (IND, {"fps": 25}, "x from 'xCenter'"),
        (IND.upper(), {"fps": 25}, "x from 'XCENTER'"),
        ("Square\nMonday\n" + MOT, {"fps": 25, "columns": "x=8,y=9"}, "the rows start at line 3"),
        (laid_out("step_time;bus_speed;bus_id;bus_x;bus_y", "{t};1;{id};{x};{y}"), {}, "id from 'bus_id'"),
        (laid_out('"wann, s",wer,o,n', "{t},{id},{x},{y}"), {"columns": "time=wann, s,id=wer,x=o,y=n"}, "'wer'"),
        (laid_out("a,b,c,d", "{y},{x},{id},{t}"), {"columns": "time=4,id=3,x=2,y=1"}, "time from 'd'"),
        (laid_out("t,id,x,y", "{t},{id},{x},{y}"), {"columns": "x=x"}, "time from 't'"),
        (laid_out("time,id,x (px),y (px)", "{t},{id},{x},{y}", metres=0.05), {"unit": "0.05"}, "'x (px)'"),
    ],
)
def test_other_layouts_give_the_same_samples(load, content, options, note):
    tracks = load(content, **options)
    np.testing.assert_allclose(samples(tracks), SAMPLES, atol=1e-9)
    assert note in "\n".join(tracks.notes)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (FRAMES, {}, "20 s apart.* give the frame rate with --tracks-fps"),
        (at_times(*range(0, 200, 10)), {}, "10 s apart.* --tracks-fps"),
        (FRAMES, {"fps": 2}, "10 s apart.* check --tracks-fps"),
        (IND, {}, ":1: 'frame' is not a time; give the frame rate with --tracks-fps"),
        (MOT, {"columns": "frame=1,x=8,y=9"}, "give the frame rate"),
        (MOT, {"fps": 25}, ":1: no header.* --tracks-columns"),
        (MOT.replace("1.5,2.0", "far,2.0"), {"fps": 25, "columns": "x=8,y=9"}, ":1: no header or row has"),
        (MOT, {"columns": "x=11"}, ":1: no header or row has"),
        (NGSIM, {}, ":1: both 'Local_X' and 'Global_X' .* --tracks-columns x="),
        ("time,id,vel_x,vel_y\n" + ROWS, {}, ":1: no header"),
        (PLAIN, {"fps": 25}, ":3: '0.4' under 'time' is not a whole number"),
        (at_times(0, 40, name="t_ms"), {"fps": 25}, ":1: 't_ms' has a unit of time"),
        (PLAIN, {"fps": 0}, "--tracks-fps: must be above 0"),
        (PLAIN, {"columns": "x=east"}, "no column 'east'"),
        (PLAIN, {"columns": "x=3,y=3"}, "'x' cannot be the y too"),
        (PLAIN, {"columns": "x=0"}, "counted from 1"),
        (PLAIN, {"columns": "1,2,3,4"}, "is not ROLE=COLUMN"),
        (PLAIN, {"columns": "time=1,frame=2"}, "either time or frame"),
        (PLAIN, {"unit": "px"}, "--tracks-unit: must be"),
        ("time,id,x_cm,y_cm\n" + ROWS, {"unit": "ft"}, ":1: 'x_cm' has another unit"),
    ],
)
def test_what_is_missing_or_contradictory_names_its_option(load, content, options, message):
    with pytest.raises(InputError, match=message):
        load(content, **options)


def test_a_file_with_no_ids_is_one_track(load):
    tracks = load(",stamp,x,y\n0,0.0,1,2\n1,0.5,3,2\n")
    assert tracks.at(0.25).tolist() == [[2, 2]]
    assert "taken as one track" in "\n".join(tracks.notes)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("0 1 0 0\n1 1 2 2\n", "if they are frame numbers, give --tracks-fps"),
        (at_times(*range(0, 200, 10), name="time_s"), "the score will mean little"),
        (HEADER + "0,a,-1,-1\n0,b,-1,-1\n", "at the same place"),
    ],
)
def test_a_file_that_may_be_misread_plays_with_a_note(load, content, note):
    assert note in "\n".join(load(content).notes)


def test_the_first_row_of_a_sheet_is_not_lost_as_its_header(tmp_path):
    book = openpyxl.Workbook()
    for row in SAMPLES:
        book.active.append(row)
    book.save(tmp_path / "walk.xlsx")
    with pytest.raises(InputError, match="needs a header"):
        load_tracks(tmp_path / "walk.xlsx", columns="time=1,id=2,x=3,y=4")


def walk(header, row):
    return header + "".join(f"{row(n)}\n" for n in range(12))


@pytest.mark.parametrize(("name", "first"), [("id", 0), ("row_id", 1)])
def test_a_row_index_is_not_an_id_unless_it_is_chosen(load, name, first):
    content = walk(f"{name},time,x,y\n", lambda n: f"{first + n},{n / 2},{n},0")
    tracks = load(content)
    assert tracks.things.max() == 0 and f"'{name}' only counts the rows" in "\n".join(tracks.notes)
    assert "took id" not in "\n".join(tracks.notes)
    assert load(content, columns=f"id={name}").things.max() == 11


def test_a_note_says_when_every_thing_has_one_row(load):
    time_x_y_z = walk("", lambda n: f"{n / 2},{n / 3:.2f},{n},1.7")
    assert "every id has only one row, so nothing moves" in "\n".join(load(time_x_y_z).notes)


def test_names_that_only_contain_x_and_y_do_not_win_over_latitude_and_longitude(load):
    content = walk("time,id,lat,lon,sigma_x,sigma_y\n", lambda n: f"{n},a,47.0000{n},8.0,0.{n},0.2")
    with pytest.raises(InputError, match=r"latitude and longitude are not read.*--tracks-columns"):
        load(content)
    assert load(content, columns="x=sigma_x,y=sigma_y").end == 11


def test_times_that_are_far_apart_may_be_in_another_unit(load):
    with pytest.raises(InputError, match="name the unit, as in time_ns"):
        load(at_times(316_004_200_250_000_000, 316_004_200_650_000_000))
