"""Reads the names and CDLs of the picture clips in an Avid Log Exchange file."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from bake.errors import BakeError
from bake.formats.cdl import Cdl
from bake.formats.references import file_name
from bake.grades.clips import (
    NOTHING,
    SOP,
    Clip,
    Link,
    LinkKind,
    is_about_colour,
    read_lines,
    saturation_value,
    sop_values,
)
from bake.grades.remarks import WARNING, Remark, quoting
from bake.grades.steps import same_cdl
from bake.names import suggest

_COLUMNS = {  # the first that a row fills is used
    "clip": ("name", "clipname"),
    "reel": ("tape", "reel", "reelname", "tapename"),
    "source": ("sourcefile", "filename"),
    "marker": ("marker", "markers", "locator"),
    "sop": ("ascsop",),
    "sat": ("ascsat",),
    "cdl": ("cdl", "asccdl"),  # all ten numbers
    "tracks": ("tracks",),
}
_LINKS: dict[str, LinkKind] = {"amfname": "amf", "amf": "amf", "amfuuid": "uuid", "ascccxml": "correction"}
_LUT = re.compile(r"(3d)?lut(1|name|file|filename|used)?|ascout")
_NUMBERS = re.compile(r"[-+.,\deE\s]++")


def read_ale(path: Path, column: str | None = None, encoding: str | None = None) -> list[Clip]:
    """`column` is the one that gives each clip's "column" name. Rows of sound alone are left out."""
    lines = read_lines(path, encoding)
    rows = _rows(path, lines)
    place, titles = _after("column", rows, path)
    folded = [_fold(title) for title in titles]
    wanted = {
        kind: [index for name in names for index, title in enumerate(folded) if title == name]
        for kind, names in _COLUMNS.items()
    }
    for kind in ("sop", "sat"):
        if len(wanted[kind]) > 1:
            raise BakeError(f"{place}: two columns are called {titles[wanted[kind][0]]}. Remove one.")
    if column is not None:
        wanted["column"] = [_column(place, column, titles)]
    if _fold("".join(next(rows, ("", []))[1])) != "data":
        raise BakeError(f"{place}: no Data line follows the columns' names. Export the file again as an ALE.")
    links = {
        i: _LINKS.get(title, "lut")
        for i, title in enumerate(folded)
        if title in _LINKS or _LUT.fullmatch(title)
    }
    used = {*links, *(index for indices in wanted.values() for index in indices)}
    others = [index for index, title in enumerate(titles) if index not in used and is_about_colour(title)]
    clips = []
    for place, cells in rows:
        if any(cells[len(titles) :]):
            raise BakeError(
                f"{place}: the row has more cells than the {len(titles)} columns. Remove its extra tab."
            )
        row = {
            kind: next((cells[index] for index in indices if index < len(cells) and cells[index]), "")
            for kind, indices in wanted.items()
        }
        cdl = _cdl(place, row)
        if not row["sop"] and not row["cdl"]:
            _refuse_stray_grade(place, titles, cells)
        filled = {index: cell for index, cell in enumerate(cells) if cell.lower() not in NOTHING}
        remarks = [
            Remark(text, place) for text in _doubts(place, row, cdl, bool(wanted["sat"] or wanted["cdl"]))
        ]
        remarks += [
            Remark(f'The column "{titles[index][:80]}" was not used', quoting(place, filled[index]))
            for index in others
            if index in filled
        ]
        if place.endswith(f" {len(lines)}") and len(lines[-1].split("\t")) <= max(used | {0}):
            remarks.append(
                Remark(f"{WARNING}The file ends in the middle of a row, and may be cut short", place)
            )
        if cdl or not row["tracks"].upper().startswith("A") or "V" in row["tracks"].upper():
            row["source"] = file_name(row["source"])
            names = {kind: [text] * bool(text) for kind, text in row.items()}
            named = [Link(kind, filled[index], place) for index, kind in links.items() if index in filled]
            clips.append(Clip(place, names, cdl, remarks, named))
    return clips


def column_titles(path: Path) -> list[str]:
    return _after("column", _rows(path, read_lines(path, None)), path)[1]


def _doubts(place: str, row: dict[str, str], cdl: Cdl | None, has_saturation: bool) -> Iterator[str]:
    if cdl is None:
        return
    sop, saturation, whole = (row[kind].lower() not in NOTHING for kind in ("sop", "sat", "cdl"))
    if not has_saturation:
        yield "There is no ASC_SAT column, so saturation is 1"
    elif not (saturation or whole):
        yield f"{WARNING}A row has an ASC_SOP and no ASC_SAT, so its saturation is 1"
    elif not (sop or whole):
        yield f"{WARNING}A row has an ASC_SAT and no ASC_SOP, so only its saturation changes"
    elif sop and saturation and SOP.match(row["cdl"]):
        other = _cdl(place, row | {"sop": "", "sat": ""})
        if other and not same_cdl(cdl._replace(saturation=other.saturation), other):
            yield f"{WARNING}A row's CDL column differs from its ASC_SOP, which was used"


def _rows(path: Path, lines: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    """The place and the cells of each line that has any."""
    for number, line in enumerate(lines, 1):
        if line.strip():
            yield f"{path}, line {number}", [_unquoted(cell.strip()) for cell in line.rstrip().split("\t")]


def _unquoted(cell: str) -> str:
    """A spreadsheet quotes some cells when it saves."""
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] == '"'
    return cell[1:-1].replace('""', '"').strip() if is_quoted else cell


def _after(section: str, rows: Iterator[tuple[str, list[str]]], path: Path) -> tuple[str, list[str]]:
    for place, cells in rows:
        if _fold(cells[0]) == "fielddelim" and _fold("".join(cells[1:2])) not in ("tabs", "tab"):
            raise BakeError(f"{place}: only tabs may part an ALE's cells. Export it with FIELD_DELIM TABS.")
        if _fold("".join(cells)) == section and (titles := next(rows, None)):
            return titles
    raise BakeError(f"{path} has no Column line with names under it. Export it again as an ALE.")


def _fold(title: str) -> str:
    return re.sub(r"[\s_-]", "", title.casefold())


def _column(place: str, name: str, titles: Sequence[str]) -> int:
    found = [index for index, title in enumerate(titles) if title == name]
    found = found or [index for index, title in enumerate(titles) if _fold(title) == _fold(name)]
    if len(found) > 1:
        raise BakeError(f'{place}: {len(found)} columns are called "{name}". Rename all but one.')
    if not found:
        known = dict.fromkeys((title[:80] for title in titles[:500] if title), ())
        raise BakeError(f'{place}: there is no column "{name}". {suggest(name, known)}')
    return found[0]


def _cdl(place: str, row: dict[str, str]) -> Cdl | None:
    sop, saturation, whole = ("" if row[k].lower() in NOTHING else row[k] for k in ("sop", "sat", "cdl"))
    if whole and not (sop and saturation):
        found = SOP.match(whole)
        sop = sop or (found[0] if found else whole)
        saturation = saturation or (whole[found.end() :].strip() if found else "")
    if not sop and not saturation:
        return None
    cdl = sop_values(place, sop) if sop else Cdl()
    return cdl._replace(saturation=saturation_value(place, saturation)) if saturation else cdl


def _refuse_stray_grade(place: str, titles: Sequence[str], cells: Sequence[str]) -> None:
    """A lost tab or a line break in a comment moves the cells, and the clip would seem to have no grade."""
    for title, cell in zip(titles, cells, strict=False):
        if (found := SOP.match(cell)) and all(map(_NUMBERS.fullmatch, found.groups())):
            raise BakeError(
                f'{place}: a grade stands in the column "{title[:80]}", not in ASC_SOP. '
                "Mend the row, or rename the column."
            )
