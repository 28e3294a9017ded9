"""The command that writes a generated yard and order."""

from pathlib import Path
from typing import Annotated

import typer

from railpull._cli.command import command
from railpull._cli.console import note
from railpull._model.errors import InputError
from railpull._report.files import write_atomically

_KINDS = "default, random, sorted, worst-naive, worst-lbh, worst-wlbh or example."


@command()
def generate(
    kind: Annotated[str, typer.Argument(metavar="[KIND]", help=_KINDS)] = "default",
    # The first name is the key in a settings file, where `output` and `tracks` mean other things.
    folder: Annotated[
        str, typer.Option("--folder", "--output", "-o", metavar="FOLDER", help="Where to write.")
    ] = ".",
    tracks: Annotated[
        int | None,
        typer.Option("--track-count", "--tracks", metavar="N", help="Tracks. Default: 25."),
    ] = None,
    cars_per_track: Annotated[
        int | None, typer.Option(metavar="N", help="Cars on each track. Default: 30.")
    ] = None,
    order_size: Annotated[
        int | None, typer.Option(metavar="N", help="Cars ordered. Default: 30; worst cases: 26.")
    ] = None,
    gamma: Annotated[
        float | None,
        typer.Option(metavar="P", help="The chance that a car's type repeats. Default: 0.91."),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="Another seed, another yard. Default: 0.")
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace existing files.")] = False,
) -> None:
    """Write a generated yard.csv and order.csv: a scenario, a worst case or the example."""
    from railpull._study.generated import generated_files, idle_flags

    shape = {"tracks": tracks, "cars_per_track": cars_per_track, "order_size": order_size}
    options = {**shape, "gamma": gamma, "seed": seed}
    files = {Path(folder, name): data for name, data in generated_files(kind, **options).items()}
    if idle := idle_flags(kind, **options):
        note(f"Warning: the kind {kind} takes no notice of {', '.join(idle)}.")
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
        raise InputError(
            f"Cannot use the folder {folder}: {error.strerror}. Choose another with -o."
        ) from error
    if taken:
        raise InputError(f"{taken[0]} exists. Add --overwrite, or choose another folder with -o.")
