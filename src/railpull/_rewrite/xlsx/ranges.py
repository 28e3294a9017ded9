"""What a sheet says of its ranges: formats, validations, filters, tables, links, page breaks."""

from railpull._rewrite.edit import RowShift
from railpull._rewrite.xlsx.formulas import Repointer
from railpull._rewrite.xlsx.package import Element, name_of, remove
from railpull._rewrite.xlsx.references import Reference, address, parse_area

_RULES = ("conditionalFormatting", "dataValidation", "sparkline")
_FORMULAS = ("{*}formula", "{*}formula1", "{*}formula2", "{*}f")
_AREAS = ("dimension", "table", "autoFilter", "sortState", "sortCondition")
# Excel calls a file damaged if one of these is empty.
_LISTS = "mergeCells hyperlinks dataValidations protectedRanges ignoredErrors rowBreaks sparklines"
_LISTS += " sparklineGroups conditionalFormattings ext extLst"


def move_ranges(root: Element, sheet: str, repointer: Repointer) -> None:
    """`root` is that of a sheet or of one of its tables. The sheet need not be the edited one."""
    shift = repointer.shifts.get(sheet.lower())
    sections = [root] if name_of(root) == "table" else root.iterchildren("{*}*")
    for element in [e for s in sections if name_of(s) != "sheetData" for e in s.iter("{*}*")]:
        name = name_of(element)
        if name in _RULES or ("sqref" in element.attrib and name != "selection"):
            _move_rule(element, sheet, repointer)
        elif name == "hyperlink":
            _move_link(element, sheet, repointer)
        elif name in ("calculatedColumnFormula", "totalsRowFormula") and element.text:
            element.text = repointer.rule(element.text, sheet, 0)
        elif shift and name in _AREAS and "ref" in element.attrib:
            if area := parse_area(element.get("ref")).shifted(shift):
                element.set("ref", str(area))
            elif name.startswith("sort"):
                remove(element)
    if shift:
        _move_page_breaks(root, shift)
        _tidy(root)


def _move_rule(element: Element, sheet: str, repointer: Repointer) -> None:
    holder = element.find("{*}sqref")  # newer kinds of rule have it as a child
    old = list(
        map(parse_area, (element.get("sqref", "") if holder is None else holder.text).split())
    )
    shift = repointer.shifts.get(sheet.lower())
    new: list[Reference] = [a for area in old if (a := area.shifted(shift))] if shift else old
    if not new:
        remove(element)
        return
    if holder is None:
        element.set("sqref", " ".join(map(str, new)))
    else:
        holder.text = " ".join(map(str, new))
    one_row = len({row for area in old for row in (area.first.row, area.last.row)}) == 1
    for formula in (formula for formula in element.iter(*_FORMULAS) if formula.text):
        if one_row:
            formula.text = repointer.formula(formula.text, sheet, f"the rule for {sheet}!{new[0]}")
        else:
            formula.text = repointer.rule(formula.text, sheet, _top(new) - _top(old))


def _top(areas: list[Reference]) -> int:
    return min(area.first.row for area in areas)


def _move_link(link: Element, sheet: str, repointer: Repointer) -> None:
    if shift := repointer.shifts.get(sheet.lower()):
        area = parse_area(link.get("ref"))
        if area.first == area.last:
            new = (cell := shift.content(area.first)) and address(cell)
        else:
            new = str(area.shifted(shift) or "")
        if not new:
            remove(link)
            return
        link.set("ref", new)
    in_this_file = not any(key.endswith("}id") for key in link.attrib)
    if in_this_file and (target := link.get("location")):
        what = f"the link in {sheet}!{link.get('ref')}"
        link.set("location", repointer.formula(target, sheet, what))


def _move_page_breaks(root: Element, shift: RowShift) -> None:
    taken = {0}
    for page_break in root.findall("{*}rowBreaks/{*}brk") if not shift.edit.band else ():
        above = shift.row(int(page_break.get("id", 0)) + 1) - 1
        page_break.set("id", str(above))
        if above in taken:
            remove(page_break)
        taken.add(above)


def _tidy(root: Element) -> None:
    for group in list(root.iter("{*}sparklineGroup")):
        if group.find("{*}sparklines/*") is None:
            remove(group)
    for name in _LISTS.split():
        for listing in list(root.iter(f"{{*}}{name}")):
            if not len(listing):
                remove(listing)
            if "count" in listing.attrib:
                listing.set("count", str(len(listing)))
            if "manualBreakCount" in listing.attrib:
                manual = [entry for entry in listing if entry.get("man") in ("1", "true")]
                listing.set("manualBreakCount", str(len(manual)))
