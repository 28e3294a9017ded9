import json

import pytest
from files import as_csv, as_json, as_ods, as_report, as_xlsx, refusal_of, rows_of, warnings_of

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


SHED = Track(
    "Shed", [], storage=False, temporary=False, via="S-1|North 2", area="W", accepts="type=A"
)


@pytest.mark.parametrize("form", [as_csv, as_json, as_ods, as_report, as_xlsx])
@pytest.mark.parametrize(
    "words",
    [
        "track;storage (y/n);temporary;via;area;accepts;no",
        "Gleis;Lagergleis;Zwischenabstellung;über;Bereich;zulässig;nein",
        "voie;garage;temporaire;par;secteur;accepte;non",
        "spoor;opstelspoor;tijdelijk;via;gebied;accepteert;nee",
        "tor;postojowy;tymczasowy;przez;rejon;przyjmuje;nie",
        "путь;отстой;временно;через;район;принимает;нет",
        "股道;存车线;临停;经由;区域;接收;否",
    ],
)
def test_a_track_s_rules_are_read_in_each_language_and_form(words, form):
    *header, no = words.split(";")
    rows = [header, ["Shed", no, no, "S-1|North 2", "W", "type=A"], ["S-1", "", "", "", "", ""]]
    yard = read_yard(YARD, tracks=form(rows))
    assert (yard.track("Shed"), yard.warnings) == (SHED, ())
    assert yard.track("S-1") == Track("S-1", yard.track("S-1").cars)


def test_the_rules_may_stand_in_a_track_s_own_record():
    tracks = [
        {"name": "1", "cars": ["A"]},
        {"name": "2", "storage": False, "via": ["1"], "cars": []},
    ]
    assert read_yard(json.dumps(tracks).encode()).track("2") == Track(
        "2", [], storage=False, via="1"
    )


@pytest.mark.parametrize(
    ("header", "cell", "says"),
    [
        ("storage", "maybe", "Write yes or no"),
        ("via", "North 2", "Set its storage to no"),
        ("accepts", "tank cars", "is no condition"),
        ("length (chains)", "20", 'unit "chains"'),
        ("length", "1,5", "Write decimals with a point"),
    ],
)
def test_a_bad_rule_is_refused_with_its_row(header, cell, says):
    said = refusal_of(read_yard, YARD, tracks=f"track,{header}\nS-1,{cell}\n".encode())
    assert "row 2" in said and says in said


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        ([["track", "storage", "via"], ["S-1", "no", "Nrth 2"]], "Did you mean North 2?"),
        ([["track", "ends", "storrage"], ["S-1", "", "no"]], "Did you mean storage?"),
        ([["track", "capacity"], ["S-1", 5, "", 7]], '"7" stands beyond the last header'),
    ],
)
def test_what_a_list_of_tracks_does_not_use_gets_a_warning(rows, says):
    assert says in warnings_of(read_yard(YARD, tracks=as_xlsx(rows)))


def test_a_yard_s_track_may_be_called_like_a_rule():
    yard = read_yard(b"car,type\nTrack Storage 1\n71,A\nTrack Temporary 2\n72,B\n")
    assert [track.name for track in yard.tracks] == ["Storage 1", "Temporary 2"]
