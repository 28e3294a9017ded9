"""The command that writes a generated yard and order."""

from pathlib import Path

import click

from railpull._cli.command import command
from railpull._cli.console import note
from railpull._cli.options import flag, option, switch
from railpull._files import write_atomically
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option, as_flag

_FOLDER = Option("folder")


@command(
    click.Argument(["kind"], default="default"),
    # In a settings file, `output` and `tracks` mean other things than here.
    option("--folder --output -o", str, "FOLDER", "Where to write.", "."),
    option("--track-count --tracks", int, "N", "Tracks. Default: 25."),
    option("--cars-per-track", int, "N", "Cars on each track. Default: 30."),
    option("--order-size", int, "N", "Cars ordered. Default: 30; worst cases: 26."),
    option("--gamma", float, "P", "The chance that a car's type repeats. Default: 0.91."),
    flag("seed", help="Another seed, another yard. Default: 0."),
    switch("--overwrite", "Replace existing files."),
)
def generate(
    kind: str,
    folder: str,
    track_count: int | None,
    cars_per_track: int | None,
    order_size: int | None,
    gamma: float | None,
    seed: int | None,
    overwrite: bool,
) -> None:
    """Write a generated yard.csv and order.csv.

    KIND is default, random, sorted, worst-naive, worst-lbh, worst-wlbh, example or depot. The
    example also has tracks.csv and train.csv. The depot has yard.csv, tracks.csv and shift.csv.
    """
    from railpull._generate.files import generated_files, idle_options

    shape = {"tracks": track_count, "cars_per_track": cars_per_track, "order_size": order_size}
    options = {**shape, "gamma": gamma, "seed": seed}
    files = {Path(folder, name): data for name, data in generated_files(kind, **options).items()}
    if idle := idle_options(kind, **options):
        note(f"Warning: the kind {kind} takes no notice of {', '.join(map(as_flag, idle))}.")
    _make_room(Path(folder), [] if overwrite else list(files))
    for path, data in files.items():
        write_atomically(path, data)
        note(f"Wrote {path}.")


def _make_room(folder: Path, new: list[Path]) -> None:
    if folder.suffix.lower() == ".csv":
        raise InputError(f"{folder} looks like a file. Give a folder for yard.csv and order.csv.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        taken = [path for path in new if path.exists()]
    except OSError as error:
        said = "Cannot use the folder {folder}: {why}. Choose another with {option}."
        raise InputError(
            Message(said, folder=folder, why=error.strerror, option=_FOLDER)
        ) from error
    if taken:
        said = "{file} exists. Add {overwrite}, or choose another folder with {option}."
        overwrite = Option("overwrite", True)
        raise InputError(Message(said, file=taken[0], overwrite=overwrite, option=_FOLDER))
