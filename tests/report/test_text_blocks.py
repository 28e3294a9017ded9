from railpull._report.text import TextTable, fitted, line


def texts(screen):
    return ["".join(part.text for part in parts) for parts in screen]


def test_a_narrow_table_wraps_words_but_no_car_number():
    rows = [(7, "East sorting yard 27", "31 80 5377 000-1"), (10, "存车线", None)]
    assert texts(TextTable([">No.", "~Track", "Car"], rows, 35)) == [
        "No.  Track         Car",
        "-----------------------------------",
        "  7  East sorting  31 80 5377 000-1",
        "     yard 27",
        " 10  存车线",
    ]


def test_users_text_starts_no_line_and_steers_no_terminal():
    assert texts(TextTable(["Car"], [["a\n2 S-1\x1b[2J"]], 80))[2:] == ["a 2 S-1?[2J"]


def test_a_long_sentence_is_wrapped_between_words():
    assert texts(fitted([line("one two three")], 9)) == ["one two", "three"]
