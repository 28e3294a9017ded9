"""Carries out an edit in a workbook, as a careful hand would in Excel."""

import datetime
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import NamedTuple

from railpull._model.names import first_few
from railpull._rewrite.edit import RowShift, SheetEdit
from railpull._rewrite.xlsx import merges
from railpull._rewrite.xlsx.attachments import move_attachments
from railpull._rewrite.xlsx.contents import change_contents
from railpull._rewrite.xlsx.formulas import Repointer
from railpull._rewrite.xlsx.new_cells import CellMaker
from railpull._rewrite.xlsx.package import PackageEditor, name_of, new_child
from railpull._rewrite.xlsx.ranges import move_ranges
from railpull._rewrite.xlsx.references import Reference, letters, parse_area, references
from railpull._rewrite.xlsx.sheet import Worksheet
from railpull._rewrite.xlsx.styles import CellStyles, restyle

_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")
_WITH_MACROS = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_PLAIN = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
# What a package raises that calamine can read but Excel would not write, or a binary one (xlsb).
UNUSUAL = (LookupError, ValueError, SyntaxError, zipfile.BadZipFile, zlib.error)


class EditedWorkbook(NamedTuple):
    data: bytes
    losses: list[str]
    calculated_rows: frozenset[int | None]  # of the edited sheets, as they were numbered


def edited_workbook(data: bytes, edits: Mapping[str, SheetEdit], *, macros: bool) -> EditedWorkbook:
    """`macros` is whether the name of the new file allows them."""
    package, edits = PackageEditor(data), deepcopy(edits)
    parts = package.sheets()
    sheets = {
        name: Worksheet(name, package.xml(parts[name])) for name in _affected_sheets(package, edits)
    }
    styles = CellStyles(next(map(package.xml, package.related(package.workbook, "styles")), None))
    shifts, losses = {}, list[str]()
    for name, edit in edits.items():
        _keep_a_row_of(_ranges_to_keep(package, sheets, name, edit), sheets[name], edit)
        losses += _widen_band(sheets[name], edit)
        shifts[name] = _edit_cells(sheets[name], edit, styles)
    repointer = Repointer(shifts)
    for name, sheet in sheets.items():
        repointer.cells(sheet)
        for root in (sheet.root, *map(package.xml, package.related(parts[name], "table"))):
            move_ranges(root, name, repointer)
    for name, shift in shifts.items():
        move_attachments(package, parts[name], shift)
        maker = CellMaker(sheets[name], shift, styles, _epoch(package))
        maker.fill_slots()
        sheets[name].lay_out(shift, maker.added_cells())
        if typed := first_few([letters(column) for column in sorted(maker.typed_over)]):
            said = f"in column {typed}, the new cars have values where the others have formulas."
            losses.append(
                f"{said} Fill those down if they should apply, above all if they hold cars."
            )
    _repoint_the_rest(package, repointer)
    if any(sheet.formulas for sheet in sheets.values()):
        _recalculate_on_load(package)
    package.remove(package.workbook, "calcChain")  # lists cells by place, and Excel rebuilds it
    losses += [*_set_kind(package, macros), *_losses(package, repointer)]
    rows = frozenset(cell.row for name in edits for cell in sheets[name].formulas)
    return EditedWorkbook(package.saved(), losses, rows)


def _affected_sheets(package: PackageEditor, edits: Mapping[str, SheetEdit]) -> Iterator[str]:
    """Yields the edited sheets, and those that may refer to another sheet."""
    for name, part in package.sheets().items():
        if name in edits or b"!" in package.read(part):
            yield name


def _widen_band(sheet: Worksheet, edit: SheetEdit) -> Iterator[str]:
    """The list cannot grow into a row that is merged from it into the table alongside."""
    if edit.added and any(r > min(edit.added) for r in merges.rows_across_the_band(sheet, edit)):
        edit.band = None
        yield "the new rows run through the table alongside, since a merged cell spans both."


def _epoch(package: PackageEditor) -> datetime.date:
    settings = package.xml(package.workbook).find("{*}workbookPr")
    from_1904 = settings is not None and settings.get("date1904") in ("1", "true")
    return datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)


def _edit_cells(sheet: Worksheet, edit: SheetEdit, styles: CellStyles) -> RowShift:
    merges.keep_merged_values(sheet, edit)
    shift = RowShift(edit, merges.rows_across_the_band(sheet, edit))
    restyle(sheet, edit, styles)
    merges.move_merges(sheet, shift)
    merges.merge_added_rows(sheet, shift)
    change_contents(sheet, edit)
    return shift


def _ranges_to_keep(
    package: PackageEditor, sheets: Mapping[str, Worksheet], name: str, edit: SheetEdit
) -> Iterator[Reference]:
    """Yields the ranges that formulas add up, and the bodies of tables."""
    for sheet in sheets.values():
        for cell in sheet.formulas:
            formula = sheet.formula(cell)
            if ":" in formula and not (sheet.name == name and cell.row in edit.car_rows):
                found = (r for r in references(formula) if len(r.corners) == 2)
                yield from (r for r in found if r.sheet(sheet.name) == name.lower())
    for table in map(package.xml, package.related(package.sheets()[name], "table")):
        area = parse_area(table.get("ref"))
        top = area.first.row + int(table.get("headerRowCount", 1))
        yield area.on_rows(top, area.last.row - int(table.get("totalsRowCount", 0)))


def _keep_a_row_of(ranges: Iterator[Reference], sheet: Worksheet, edit: SheetEdit) -> None:
    """The sum over a track that is emptied would turn into an error. So its first row stays."""
    shift, rows = RowShift(edit), set[int]()
    for area in [area for area in ranges if area.shifted(shift) is None]:
        if rows.isdisjoint(range(area.first.row, area.last.row + 1)):
            rows.add(area.first.row)
    cells = (cell for cell in sheet.cells if cell.row in rows and edit.is_dropped(cell))
    arrivals = edit.arrivals()
    edit.emptied |= {arrivals.get(cell, cell) for cell in cells} - edit.last_names
    edit.dropped -= rows


def _repoint_the_rest(package: PackageEditor, repointer: Repointer) -> None:
    for name in package.xml(package.workbook).iterfind("{*}definedNames/{*}definedName"):
        name.text = repointer.formula(name.text or "", "", f"the name {name.get('name')}")
    for chart in package.parts("charts"):
        for series in package.xml(chart).iter("{*}f"):
            series.text = repointer.formula(series.text or "", "", "a chart")
    for control in map(package.xml, package.parts("ctrlProps")):
        for key in {"fmlaLink", "fmlaRange"} & {*control.attrib}:
            control.set(key, repointer.formula(control.get(key), "", "a control"))
    for cache in package.related(package.workbook, "pivotCacheDefinition"):
        for source in package.xml(cache).iter("{*}worksheetSource"):
            if source.get("ref") and source.get("sheet"):
                area = repointer.formula(source.get("ref"), source.get("sheet"), "a pivot table")
                source.set("ref", area)


def _recalculate_on_load(package: PackageEditor) -> None:
    """The saved values of totals still count the pulled cars."""
    root = package.xml(package.workbook)
    if (calculation := root.find("{*}calcPr")) is None:
        before = [child for child in root if name_of(child) in _BEFORE_CALCULATION]
        before[-1].addnext(calculation := new_child(root, "calcPr"))
    calculation.set("fullCalcOnLoad", "1")


def _set_kind(package: PackageEditor, macros: bool) -> Iterator[str]:
    """Excel refuses a file whose name ends otherwise than its content says."""
    for entry in package.xml("[Content_Types].xml").iter("{*}Override"):
        if entry.get("PartName", "").lstrip("/").lower() == package.workbook:
            entry.set("ContentType", _WITH_MACROS if macros else _PLAIN)
    if not macros and any(package.related(package.workbook, "vbaProject")):
        package.remove(package.workbook, "vbaProject")
        yield "it cannot keep the macros. Write .xlsm to keep them."


def _losses(package: PackageEditor, repointer: Repointer) -> Iterator[str]:
    if broken := list(dict.fromkeys(repointer.broken)):
        yield (
            f"a pulled car's cell was used by {first_few(broken)}, "
            "which now shows #REF!. Correct it."
        )
    if repointer.stale:
        yield (
            "its sums show their old results until they are calculated again. Excel does that "
            "once editing is on. In LibreOffice, press Ctrl+Shift+F9."
        )
    if package.parts("_xmlsignatures"):
        yield "its digital signature no longer holds. Sign it again."
