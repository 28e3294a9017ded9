"""Which rows are cars, on which tracks, and in which order."""

import pytest
from files import as_ods, as_xlsx, types_of

from railpull import InputError, read_yard


def read(text, **options):
    return read_yard(text.replace(" / ", "\n").encode(), **options)


def lined_up(text, **options):
    tracks = types_of(read(text, **options))
    return " ".join(f"{name}:{''.join(t or '?' for t in row)}" for name, row in tracks.items())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("track,type / 1,A / ,B / 2,C / ,A", "1:AB 2:CA"),
        ("track,type / 1, / ,A / ,B / 2, / ,C", "1:AB 2:C"),
        ("List p. 1 / track,type / 1,A / List p. 2 / track,type / ,B", "1:AB"),
        ("track,type / 1,A / Northern sidings / track,type / ,B", "1:AB"),
        ("track,type / 1,A / dto.,B / 〃,dto", "1:ABB"),
        ("track,pos,car,type / 1,1,, / 1,2,77,A / 1,3,, / 1,4,78,B", "1:AB"),
        ("track,pos,car,type / 1,1,77,A / 1,2,78, / 1,3,79,B", "1:A?B"),
        ("track,pos,car,type,length / 1,1,77,A, / 1,2,,,15 / 1,3,79,B,", "1:A?B"),
        ("track,pos,type / 1,1, / 1,2,A / 1,3, / 1,4,B / 1,5,", "1:?A?B"),
        ("track,type / 1,A / 1, / 1,B", "1:A?B"),
        ("track,pos,type,,track,pos,type / 1,1,A,,2,1,C / 1,2,B,,,, / ,,,,1,3,C", "1:ABC 2:C"),
        ("track,type,track,type / 1,A,2,B / track,type,2,C / 3,A,,", "1:A 2:BC 3:A"),
        ("track,pos,type / 1,1,A / type,track,pos / B,1,2", "1:AB"),
        ("track,pos,type / 1,1,A / Sum of 1,,1 / 2,1,B / Total,,2 cars", "1:A 2:B"),
        ("track,pos,car,type / 1,1,1402164,A / Total,1,1402164,", "1:A"),
        ("track,pos,type / Total,1,A / Total,2,B", "Total:AB"),
        ("track,pos,type / s1,10,B / S1 ,9,a / S1,11,A / S1,-1,A", "S1:AABA"),
        ("track,pos,type / 1,1,A / track,pos,type / 1 (cont.),2,B", "1:AB"),
        ("track,car,type / 1,71,A / 1,unknown, / 1,n/a,n/a / 1,72,B", "1:A??B"),
        ("track,pos,type / S1,S1-10,B / S1,S1-9,A", "S1:AB"),
        ("track,type,track.1,type.1 / 1,A,2,B", "1:A 2:B"),
        ("track,type / 1,A / Summe,Wagen: 1 / Printed by,the yard office", "1:A"),
        ("track,type / 1,A / Total,A / Stand 3,A", "1:A Stand 3:A Total:A"),
        ("| track | type | / |---|---| / | 1 | A |", "1:A"),
        ("Gleis;lfd. Nr.;Reihung;Bauart;Gattung / 1;1;2;x;A / 1;2;1;y;B", "1:BA"),
    ],
)
def test_layout(text, expected):
    assert lined_up(text) == expected


def test_a_column_belongs_to_the_table_on_its_side_of_the_gap():
    yard = read("track,type,,Hold Y/N,track,type / 1,A,,Y,2,A")
    assert [car.hold for car in yard.cars] == [False, True]


@pytest.mark.parametrize("form", [as_xlsx, as_ods])
def test_merged_cells_count_for_every_row(form):
    rows = [["", "Gleis", "Gattung"], ["", "1", "A"], ["", "", ""], ["", "2", "B"]]
    yard = read_yard(form([[], *rows], merged=["B3:B4", "C3:C4"]))
    assert types_of(yard) == {"1": ["A", "A"], "2": ["B"]}


def test_a_list_may_count_from_the_rear():
    assert lined_up("track,pos,type / 1,2,B / 1,1,A", count_from="rear") == "1:BA"
    assert lined_up("track,type / 1,A / 1,B", count_from="rear") == "1:BA"


def test_columns_can_be_named_and_joined():
    text = "Yard,Line,Class,Repair / N,1,C70,x / ,,C70,y / S,1,X70,"
    yard = read(text, columns={"track": "yard+LINE", "type": "Class+Repair"})
    assert types_of(yard) == {"N 1": ["C70 x", "C70 y"], "S 1": ["X70"]}
    with pytest.raises(InputError, match=r"no column is called Lines.*Did you mean Line\?"):
        read(text, columns={"track": "Lines"})


@pytest.mark.parametrize(
    ("text", "expected", "says"),
    [
        ("track,car,type / 1,71,A / ,72,B / 1,73,C", "1:AC", "row 3: car 72 has no track"),
        ("track,car,type / 1,71,A / 1,72,NULL", "1:A?", "row 3: car 72 on track 1 has no type"),
        ("track,car,type / 1,71,A / 2,72,B / NULL,73,C", "1:A 2:B", "car 73 has no track"),
        ("track,pos,type / 1,1,A / 2,1,B / ,,C", "1:A 2:B", "the C car has no track"),
        ("track,pos,type / 1,1,A / brake test / ,2,B", "1:AB", "read as a note"),
        ("track,pos,type / 1,2,A / ,3,B / ,1,C / 2,2,A", "1:CAB 2:A", "positions start again"),
        ("track,pos,car,type / 1,2,3,4 / 1,1,71,9", "1:9", "the columns' numbers"),
        ("track,type / S-1,A / S 01,B", "S 01:B S-1:A", "read as two tracks"),
        ("track,type / 1,A / (450 m),B / ,C", "1:ABC", "read as a remark"),
        ("track,,type / 1,x,A", "1:A", "under no header"),
        ("track,type,hold reason / 1,A,x", "1:A", "hold reason is not used"),
        ("track,length,type / 1,15,74,A", "1:74", '"A" stands beyond the last header'),
        ("track,type / 1,A / 2,B / 1,C", "1:AC 2:B", "rows of track 1 are not together"),
        ("track,type,note / 1,A, / ,,318053770016", "1:A", "was taken for a note"),
        ("track,pos,car,type,note / 1,1,,,engine / 1,2,71,A,", "1:A", "read as an empty slot"),
    ],
)
def test_what_is_doubtful_gets_a_warning(text, expected, says):
    assert lined_up(text) == expected
    assert says in " ".join(warning.message for warning in read(text).warnings)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("track,pos,type / 1,3,A / 1,3.0,B", "row 3: position 3 on track 1 is also used in row 2"),
        ("track,pos,type / 1,1,A / 1,,B", "row 3: the B car on track 1 has no position"),
        ("track,pos,type / 1,1,A / 1,last,B", 'position "last" is not a number'),
        ("track,pos,type / 1,W-1,A / 1,E-2,B", "counted in another way"),
        ("track,pos,type / 1,1,A / 1,2,A / 2,1,B / ,2,B", "row 5: the B car has no track"),
        ("track,type,track,type / 1,A,,B", "row 2: the B car has no track"),
        ("track,type / 1,A / brake test / ,B", "row 3: .* a track or a note"),
        ("track,type / 1,A / 1;B / 1,A", "row 3: .* all in one cell"),
        ("track,type / 1,A / type,count / A,1", "row 3: a second table"),
        (",,,track,type / track,type,,2,A / 1,B,,2,A", "row 2: another table begins"),
        ("1,A / track,type / 1,A", "row 1: .* above the header"),
        ("track,type,quantity / 1,A,5", "row 2: quantity is more than 1"),
        ("track,kind,class / 1,A,B", "kind and class could each be the type.*type.: .kind"),
        ("track,car,type / 1,71,A / 1;318053770016;B", "row 3: .* all in one cell"),
    ],
)
def test_what_is_ambiguous_is_refused(text, says):
    with pytest.raises(InputError, match=says):
        read(text)


def test_all_faults_come_in_one_go_up_to_a_screenful():
    with pytest.raises(InputError) as caught:
        read("track,pos,type" + " / 1,1,A" * 41)
    lines = str(caught.value).splitlines()
    assert (len(lines), lines[-1]) == (16, "... and 25 more.")


def test_a_closed_track_is_not_validated():
    text = "track,pos,car,type,hold / 1,1,71,A, / X1,?,71,,maybe / X1,?,3.1E+11,,"
    for choice in ({"close": ["x*"]}, {"only": "1"}):
        yard = read(text, **choice)
        assert (types_of(yard), len(yard.closed[0].cars), yard.warnings) == ({"1": ["A"]}, 2, ())


def test_each_row_left_out_has_its_reason():
    yard = read("Monday / track,pos,car,type / 1,1,71,A / 1,2,70,A / 1,3,, / ,,72,B / Total,,,2")
    reasons = [(notice.row, notice.kind) for notice in yard.reading.left_out]
    assert reasons == [(1, "title"), (5, "empty slot"), (6, "no track"), (7, "total")]


def test_the_tracks_of_a_form_that_have_only_empty_slots_are_empty_tracks():
    yard = read("track,pos,car,type / 2,1,71,A / ,2,, / 1,1,, / ,2,, / 3,1,,", close=["3"])
    assert (types_of(yard), yard.warnings) == ({"1": [], "2": ["A"]}, ())
    assert [track.name for track in yard.closed] == ["3"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("1,B,16 / 1,2,31", "1:AB"),
        ("1,B,16.5 / 1,,31.5", "1:AB"),
        ("1,B,16.5 / 1,,15", "1:AB?"),
        ("1,,15", "1:A?"),
    ],
)
def test_a_sum_of_lengths_with_no_label_is_no_car(rows, expected):
    assert lined_up(f"track,type,length / 1,A,15 / {rows}") == expected
