import pytest

from railpull import InputError, read_settings, read_yard, solve


def test_settings_become_arguments_and_paths_count_from_their_file(tmp_path):
    (tmp_path / "tracks.csv").write_text("track,extra_cost\n1,5\n")
    (tmp_path / "yard.toml").write_text(
        'head-cost = 10\nblock_cost = 25\nhold = "1/1"\ntracks = "tracks.csv"\n'
        '[column]\ntrack = "Line"\n'
    )
    settings = read_settings(tmp_path / "yard.toml")
    yard = read_yard(b"Line,type\n1,A\n1,A\n", **settings.reading)
    assert solve(yard, {"A": 1}, **settings.solving).cost == 30


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("blok-cost = 3", r"blok-cost is not a setting\. Did you mean block-cost"),
        ('lead-cars = "ten"', "Give a whole number"),
        ("partial = 1", "Give true or false"),
        ("head-cost = true", "Give a number"),
        ("sheet = Monday", "not valid TOML.*line 1"),
        ('column = ["trak=Line"]', r"Did you mean track"),
    ],
)
def test_a_bad_setting_names_its_key(text, says):
    with pytest.raises(InputError, match=says):
        read_settings(text.encode())
