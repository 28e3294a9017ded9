import pytest
from files import as_csv, as_json, as_ods, as_xlsx, number, refusal_of, rows_of, warnings_of

from railpull import InputError, Order, Yard, read_order, read_yard
from railpull._model.order import OrderLine
from railpull._read.order import is_order, parse_wants, whole_order

WANTED = Order({"Eanos": 9, "Zas": 2})


@pytest.mark.parametrize(
    "data",
    [
        b"type,quantity\nEanos,9\nZas,2\n",
        b"Monday\n\nAnzahl;Gattung;Notiz\n4;Eanos;x\n2,0;Zas;\n5; EANOS ;\n11;Summe;\n",
        b"ID,Type,Qty\n1,Eanos,9 cars\n2,Zas,2x\n",
        b"Eanos\t9\nZas\t2\nTotal\t11\n",
        b"Week 52\nEanos,9,urgent\nZas,2\n",
        b"Eanos|9\nZas|2\n",
        b"note,type,qty\ntotal overhaul,Eanos,9\nNote,Type,Qty\nwagon,Zas,2\n",
        as_xlsx([["type", "qty"], ["Eanos", 9], ["", ""], ["Zas", 2]], merged=["A2:A3", "B2:B3"]),
        b"9,Eanos\n2,Zas\n",
        b"9 x Eanos\nZas: 2\n",
        b'{"Eanos": 9, "Zas": 2}',
        b'[{"type": "Eanos", "qty": 9}, {"type": "Zas", "qty": 2}]',
        as_xlsx(rows_of({"1": "A"}), Order=[["série", "quantité"], ["Eanos", 9], ["Zas", 2]]),
    ],
    ids=lambda data: repr(data[:10]),
)
def test_an_order_in_any_form(data):
    assert read_order(data) == WANTED


def test_zero_is_allowed_and_a_bar_joins_types():
    assert read_order(b"Eanos|Eaos,5\nZas,0\n").quantities == {"Eanos|Eaos": 5, "Zas": 0}
    assert read_order(b"Eanos|Eaos,5").quantities == {"Eanos|Eaos": 5}


def test_the_yard_tells_lines_from_titles_and_types_from_cars():
    yard = Yard.from_types([["Eanos", "Zas"]])
    assert read_order(b"Zas,2\ntype,qty\nEanos,9\n", yard=yard) == WANTED
    assert read_order(b"Wagen;Anzahl\nEanos;9\nZas;2\n", yard=yard) == WANTED


def test_a_car_that_its_row_declines_is_not_named():
    assert read_order(b"car,take\nCN 1001,no\nCN 1002,x\n").named == ("CN 1002",)
    assert read_order(b"car,qty\nCN 1001,0\nCN 1002,1\n").named == ("CN 1002",)


def test_types_may_be_numbers():
    assert read_order(b"12,3\n7,1\n").quantities == {"12": 3, "7": 1}


def test_car_numbers_are_named_cars():
    first = number(1)
    assert read_order(f"{first}\nCN 20035\n".encode()) == Order({}, (first, "CN 20035"))
    assert read_order(f"Zas,2\n{first}\n".encode()) == Order({"Zas": 2}, (first,))
    both = f"type,quantity,car\nZas,2,\nEanos,,{first}\n".encode()
    assert read_order(both) == Order({"Zas": 2}, (first,))


def test_the_yard_settles_encodings_and_short_numbers():
    yard = Yard.from_types([["ПВ"]])
    order = read_order("ПВ;2".encode("cp1251"), yard=yard)
    assert (order.quantities, order.warnings) == ({"ПВ": 2}, ())
    assert read_order(b"71\n", yard=read_yard(b"track,car,type\n1,71,A\n")).named == ("71",)


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"type,quantity\nZas,-1\n", 'row 2: the quantity of Zas is "-1"'),
        (b"Zas;1,5\n", 'row 1: the quantity of Zas is "1,5"'),
        (b"Zas;1.000\n", 'the quantity of Zas is "1.000"'),
        (b"Eanos,1\nZas,two\n", 'row 2: the quantity of Zas is "two"'),
        (b"type,quantity\nZas,\n", "row 2: Zas has no quantity"),
        (b"type,quantity\n,3\n", "row 2: the quantity 3 has no type"),
        (b"Eanos,1\nZas,2,3\n", "row 2: .* neither a type with a quantity"),
        (b"type,qty\nEanos,2,Zas,3\n", "row 2: .* has no header"),
        (b"type,number\nZas,1\n", "row 2: .*quantity.: .number"),
        (as_xlsx([["type", "qty"], ["A", 5], ["B", ""]], merged=["B2:B3"]), "shares a quantity"),
        (b"car\n3.18054E+11\n", "rounded"),
        (b"type,quantity\n", "orders nothing"),
    ],
    ids=lambda value: repr(value[:10]),
)
def test_a_doubtful_line_is_refused(data, says):
    with pytest.raises(InputError, match=says):
        read_order(data)


@pytest.mark.parametrize("to", ["to", "Zielgleis", "vers", "naar", "dokąd", "куда", "去向"])
def test_lines_and_cars_may_have_a_destination(to):
    rows = f"type,qty,car,{to}\nA,2,,Hall 1\nB,1,,\nA,3,,Wash\n,,CN 1001,hall 1\nB,1,,dto\n"
    parts = {"": {"B": 1}, "Hall 1": Order({"A": 2, "B": 1}, ["CN 1001"]), "Wash": {"A": 3}}
    assert read_order(rows.encode()) == Order.by_destination(parts)
    assert not read_order(rows.encode(), columns={"to": ""}).destinations


def test_a_car_cannot_go_to_two_tracks():
    with pytest.raises(InputError, match=r"row 3: .* for another track"):
        read_order(b"car,to\nCN 1001,Hall 1\nCN 1001,Hall 2\n")


@pytest.mark.parametrize(
    ("data", "warned"),
    [
        (b"type,qty,Where\nA,1,Hall 1\n", True),
        (b"type,qty,Gleis\nA,1,17\n", True),
        (b"A,1,Halle 2\n", True),
        (b"type,qty,note\nA,1,urgent\n", False),
        (b"car,track\nCN 1001,1\n", False),
    ],
)
def test_an_unused_column_that_looks_like_a_destination_gets_a_warning(data, warned):
    assert bool(read_order(data, yard=Yard.from_types([["A"]])).warnings) == warned


@pytest.mark.parametrize(
    ("want", "kind", "to"),
    [
        ("A=5", "A", ""),
        ("A=5:Hall 1", "A", "Hall 1"),
        ("A=5:Hall", "A", "Hall"),
        ("A=5: bay=2:north", "A", "bay=2:north"),
        ("A=5:bay=2", "A", "bay=2"),
        ("A:B=C=5", "A:B=C", ""),
        ("B=1:2=5", "B=1:2", ""),
        ("B=1:2=5:Hall", "B=1:2", "Hall"),
    ],
)
def test_a_want_may_name_a_destination(want, kind, to):
    order = parse_wants([want], Yard.from_types([["A", "B=1:2"]]))
    assert order == Order.by_destination({to: {kind: 5}})


YARD = read_yard(
    b"track,pos,car,type,Owner,Last load\n1,1,CN 1001,T,Agri,starch\n2,1,CN 1002,T,Chem,acid\n"
)


def order_of(text, **options):
    return read_order(text.replace(" / ", "\n").encode(), yard=YARD, **options)


@pytest.mark.parametrize("form", [as_csv, as_json, as_ods, as_xlsx])
@pytest.mark.parametrize(
    "header",
    [
        "car;to;rank",
        "Wagen;Zielgleis;Rangfolge",
        "wagon;vers;rang",
        "wagennummer;naar;rangorde",
        "nr wagonu;dokąd;ranga",
        "вагон;куда;очерёдность",
        "车号;送往;位次",
    ],
)
def test_a_shift_s_order_is_read_in_each_language_and_form(header, form):
    rows = [header.split(";"), ["CN 1001", "Shed 1|Shed 2", 2], ["CN 1002", "1", ""]]
    order = read_order(form(rows), yard=YARD)
    first = OrderLine(to="Shed 1|Shed 2", car="CN 1001", rank=2)
    assert (order.lines, order.warnings) == ((first, OrderLine(to="1", car="CN 1002")), ())


def test_a_position_is_a_rank_only_if_the_user_says_so():
    text = "Pos.,type,qty,to / 1,T,1,Shed / 2,T,1,Shed"
    assert order_of(text).lines == (OrderLine("T", 2, "Shed"),)
    assert "--column rank=Pos." in warnings_of(order_of(text))
    assert [line.rank for line in order_of(text, columns={"rank": "Pos."}).lines] == [1, 2]
    for text in ("voie,rang,wagon,vers / 1,1,CN 1001,", "rang,wagon / 1,CN 1001"):
        assert order_of(text).lines == (OrderLine(car="CN 1001"),)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("car,to,rank / CN 1001,2,first", 'row 2: the rank is "first"'),
        ("car,to,rank / CN 1001,2,1 / CN 1001,2,2", "row 3: car CN 1001 is named again"),
        ("type,qty,Owner / T,1,#REF!", "cell C2, under Owner"),
        ("Owner,qty / Agri,1 / ,1", "row 3: the quantity 1 has no type"),
    ],
)
def test_a_bad_rank_or_condition_is_refused(text, says):
    assert says in refusal_of(order_of, text)


def test_the_list_s_own_columns_are_conditions():
    order = order_of(
        "type,qty,OWNER,last_load / T,1,Agri*,starch / T,2,, / ,3,Chem,ditto / ,4,ditto,acid"
    )
    assert order.lines == (
        OrderLine("T", 1, where=["Owner=Agri*", "Last load=starch"]),
        OrderLine("T", 2),
        OrderLine("*", 3, where="Owner=Chem"),
        OrderLine("*", 4, where=["Owner=Chem", "Last load=acid"]),
    )
    assert [notice.kind for notice in order.warnings] == ["columns used"]
    assert "chosen by Owner, Last load" in warnings_of(order)
    assert order_of("Owner;qty / Agri;1").lines == (OrderLine("*", 1, where="Owner=Agri"),)


def test_a_column_can_be_ignored():
    data = b"type,qty,Owner,Colour\nT,1,Agri,red\n"
    order = whole_order(data, YARD, {"ignore-column": ["owner", "Colour"]})
    assert (order.lines, order.warnings) == ((OrderLine("T", 1),), ())
    said = warnings_of(order_of("type,qty,Owner / T,1,", ignore_columns=["Ownr"]))
    assert "matches no column. Did you mean Owner?" in said


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("type,qty,Colour / T,1, / T,1,red", 'row 3: the column Colour is not used, so "red"'),
        ("type,qty,Ownr / T,1,Agri", "Did you mean Owner?"),
        ("type,qty,length / T,1,15", "the column length is not used"),
        ("type,qty,track / T,1,2", "--column to=track"),
        ("car,track / CN 1001,2", "--column to=track"),
        ("for,type,qty / Shed 1,, / ,T,1", '"Shed 1" is no destination'),
        ("T,1,Agri", "add the headers type, quantity and Owner"),
        ("CN 1001,Shed 1", '"Shed 1" is not used'),
    ],
)
def test_no_cell_that_could_change_the_plan_is_dropped_in_silence(text, says):
    assert says in warnings_of(order_of(text))


@pytest.mark.parametrize(
    "text",
    [
        "No.,type,qty,note,Colour / 1,T,1,urgent, / 2,T,1,,",
        "track,pos,car,type,Owner / 2,1,CN 1002,T,Chem",
    ],
)
def test_counters_remarks_and_rows_copied_from_the_list_get_no_warning(text):
    assert order_of(text).warnings == ()


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("type,quantity,track", True),
        ("track,car,type,to,rank", True),
        ("track,car,type,quantity", False),
        ("track,car,type,destination", False),
        ("track,type", False),
    ],
)
def test_an_order_that_names_tracks_is_told_from_a_yard_list(header, expected):
    assert is_order(f"{header}\n".encode()) is expected


def test_a_column_of_lengths_is_sent_to_the_option_that_can_choose_by_it():
    yard = read_yard(b"track,type,length\n1,A,12\n")
    (warning,) = read_order(b"type,quantity,length\nA,1,12\n", yard=yard).warnings
    assert "where=" in warning.message
    assert "length=12" in warning.message


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("to,car / Shed,CN 1001 / ,CN 1002", "If they go to Shed too"),
        ("Shed: / car / CN 1001", '"Shed" is read as a title'),
        ("CN 1001,Shed", "add the headers car and to"),
        ("to,car / Port,CN 1001 / ,CN 1002", None),
        ("to,car / ,CN 1003 / Shed,CN 1001 / ,CN 1002", None),
        ("to,car / Shed,CN 1001 / Shed,CN 1002 / ,CN 1003", None),
        ("Store / car / CN 1001", None),
        ("Shed / car,to / CN 1001,Shed", None),
    ],
)
def test_no_car_leaves_in_silence_that_seems_meant_for_a_track_of_the_yard(text, said):
    yard = read_yard(b"track,car,type\nStore,CN 1001,A\nStore,CN 1002,A\nShed,CN 1003,A\n")
    order = read_order(text.replace(" / ", "\n").encode(), yard=yard)
    assert [said in warning.message for warning in order.warnings] == ([True] if said else [])
