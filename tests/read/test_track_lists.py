import json

import pytest
from files import as_xlsx, rows_of

from railpull import Car, InputError, Track, Yard, read_yard
from railpull._read.cells.source import Source
from railpull._read.tracks import with_track_list

YARD = b"track,type,length (m)\nS-1,A,15\nNorth 2,B,15\n"


def test_a_track_has_a_capacity_and_a_length_unless_they_are_blank():
    yard = read_yard(YARD, tracks=b"Gleis;capacity;length\nS-1;20;1.250\nNorth 2;;1000 ft\n")
    assert [(t.capacity, t.length) for t in yard.tracks] == [(None, 304.8), (20, 1250)]


def test_a_name_with_no_cars_is_an_empty_track():
    listed = b"track,capacity\nS-*,9\nS-2,5\nS-10,\nSouth 2,1\n"
    yard = read_yard(YARD, tracks=listed, close=["South 2"])
    found = [(t.name, len(t.cars), t.capacity) for t in yard.tracks]
    assert found == [("North 2", 1, None), ("S-1", 1, 9), ("S-2", 0, 5), ("S-10", 0, None)]
    assert ([track.name for track in yard.closed], yard.warnings) == (["South 2"], ())
    assert [t.name for t in read_yard(YARD, tracks=listed, only=["S-2"]).tracks] == ["S-2"]


@pytest.mark.parametrize(
    ("name", "meant"), [("S1", "S-1"), ("S-01", "S-1"), ("S-l", "S-1"), ("Nroth 2", "North 2")]
)
def test_a_name_like_that_of_a_real_track_gets_a_warning(name, meant):
    (warning,) = read_yard(YARD, tracks=f"track,ends\n{name},both\n".encode()).warnings
    assert warning.message.endswith(f"Did you mean {meant}?")


def test_what_a_list_does_not_mention_stays():
    old = Yard([Track(name, [Car("A")], ends="both", capacity=5, length=90) for name in "12"])
    new = with_track_list(old, Source("tracks", b"track,capacity\n1,\n"))
    assert new.tracks == (Track("1", [Car("A")], ends="both", length=90), old.tracks[1])


@pytest.mark.parametrize("row", ["S-1,many,", "S-1,2.5,", "S-1,300 m,", "S-1,,long"])
def test_a_limit_that_cannot_be_read_is_refused(row):
    with pytest.raises(InputError, match=r"row 2: the (capacity|length) is"):
        read_yard(YARD, tracks=f"track,capacity,length\n{row}\n".encode())


def test_a_row_with_no_name_gets_a_warning():
    (warning,) = read_yard(YARD, tracks=b"track,ends\nS-1,both\n,both\n").warnings
    assert "row 3" in warning.message and "names no track" in warning.message


def test_the_list_may_stand_beside_the_yard_in_one_file():
    workbook = as_xlsx(rows_of({"1": "A"}), Tracks=[["track", "ends"], ["1", "both"], ["2", ""]])
    tracks = [{"track": "1", "ends": "both"}, {"track": "2"}]
    document = json.dumps({"cars": [{"track": "1", "type": "A"}], "tracks": tracks}).encode()
    for yard in (read_yard(workbook), read_yard(workbook, tracks=workbook), read_yard(document)):
        assert ([t.ends for t in yard.tracks], yard.warnings) == (["both", "head"], ())
