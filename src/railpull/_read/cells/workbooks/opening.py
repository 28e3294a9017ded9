"""Opens a workbook by what is in it, and turns whatever goes wrong into a clear error."""

import contextlib
import functools
import io
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace

from railpull._model.errors import InputError
from railpull._read.cells import limits
from railpull._read.cells.grid import Book, Grid
from railpull._read.cells.source import Source

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")


def open_workbook(source: Source) -> Book:
    with _guarded(source):
        book = _zipped(source) if source.data.startswith(b"PK") else _compound(source)

    def guarded(grid: Callable[[], Grid]) -> Grid:
        with _guarded(source):
            return grid()

    sheets = {n: functools.cache(functools.partial(guarded, g)) for n, g in book.sheets.items()}
    return replace(book, sheets=sheets)


def _zipped(source: Source) -> Book:
    archive = zipfile.ZipFile(io.BytesIO(source.data))
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
        raise limits.too_large(source.name, "it unpacks to too much", "500 MB unpacked")
    if any(part.flag_bits & 1 for part in archive.infolist()):
        raise _has_password(source)
    names = archive.namelist()
    if "encrypted-package" in names:
        raise _has_password(source)
    if "content.xml" not in names:
        from railpull._read.cells.workbooks.xlsx import open_xlsx

        return open_xlsx(source, archive)
    if "META-INF/manifest.xml" in names:
        with archive.open("META-INF/manifest.xml") as manifest:
            if b"encryption-data" in manifest.read(2**20):
                raise _has_password(source)
    from railpull._read.cells.workbooks.ods import open_ods

    return open_ods(source.name, archive)


def _compound(source: Source) -> Book:
    """Opens an xls. An xlsx with a password comes in the same container, and is refused."""
    if _ENCRYPTED_XLSX in source.data:
        raise _has_password(source)
    from railpull._read.cells.workbooks.xls import Encrypted, open_xls

    try:
        return open_xls(source)
    except Encrypted:
        raise _has_password(source) from None


def _has_password(source: Source) -> InputError:
    return InputError(f"{source.name} has a password. Save a copy without one.")


@contextlib.contextmanager
def _guarded(source: Source) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(
            f"{source.name} is damaged, or is not a workbook ({str(error)[:80]}). "
            "Open it in a spreadsheet program, and save it as xlsx or CSV."
        ) from None
