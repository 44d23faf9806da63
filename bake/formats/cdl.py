"""Reads ASC Color Decision Lists (.cc, .ccc and .cdl), and checks the numbers of a CDL from any source."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from bake import limits
from bake.errors import BakeError
from bake.formats.numbers import parse_number
from bake.formats.xml_reader import Element, read_xml
from bake.names import composed, quoted, suggest

CDL_SUFFIXES = (".cc", ".ccc", ".cdl")
# Far past any grade: a slope or an offset can span a half float. Larger values overflow in hosts.
CDL_RANGES = {"slope": (0, 65504), "offset": (-65504, 65504), "power": (0.001, 100), "saturation": (0, 100)}
Triple: TypeAlias = tuple[float, ...]

_NODES = ("SOPNode", "SatNode", "ASC_SOP", "ASC_SAT")
_REMARKS = ("description", "inputdescription", "viewingdescription")


class Cdl(NamedTuple):
    slope: Triple = (1.0, 1.0, 1.0)
    offset: Triple = (0.0, 0.0, 0.0)
    power: Triple = (1.0, 1.0, 1.0)
    saturation: float = 1.0


class Correction(NamedTuple):
    id: str  # empty if it has none
    place: str  # its file and line
    element: Element

    def values(self) -> Cdl:
        """Checked only now, so that one broken grade does not bar the rest of its file."""
        return cdl_in(self.element)


class Decision(NamedTuple):
    """A correction or a reference to one, and the clip that it is for."""

    place: str
    correction: Correction | None
    reference: str = ""  # the id of a correction, which may be in another file
    media: str = ""


def read_decisions(path: Path) -> tuple[list[Decision], list[Element]]:
    """At least one decision, in order; and what the file says in words of its input and its viewing."""
    root = read_xml(path, limits.MAX_RECIPE_BYTES, "an ASC CDL")
    media = {
        child: next(((each.get("ref") or each.text).strip() for each in decision.named("MediaRef")), "")
        for decision in root.search("ColorDecision")
        for child in decision.children
    }
    decisions = [
        Decision(each.place, None, (each.get("ref") or "").strip(), media.get(each, ""))
        if each.tag.lower().endswith("ref")
        else Decision(
            each.place, Correction((each.get("id") or "").strip(), each.place, each), "", media.get(each, "")
        )
        for each in root.search("ColorCorrection", "ColorCorrectionRef")
    ]
    if not decisions:
        raise BakeError(f"{path} has no ColorCorrection element. Export it again as an ASC CDL.")
    for decision in root.search("ColorDecision"):
        if not decision.search("ColorCorrection", "ColorCorrectionRef") and decision.search(*Cdl._fields):
            raise decision.error("the decision's numbers are in no ColorCorrection. Export it again.")
    return decisions, [each for each in root.search(*_REMARKS[1:]) if each.text.strip()]


def read_corrections(path: Path) -> list[Correction]:
    """Every correction of a file, in order. There is at least one."""
    decisions = read_decisions(path)[0]
    if found := [each.correction for each in decisions if each.correction]:
        return found
    raise BakeError(f"{decisions[0].place}: this only refers to a correction. Give the file that has it.")


def read_cdl(path: Path, correction: str | None = None) -> Cdl:
    """The file's only correction, or the one whose id is `correction`, or the one of that index."""
    return choose_correction(read_corrections(path), correction).values()


def choose_correction(
    found: Sequence[Correction], wanted: str | None, key: str = "`id` in a recipe's [[look]]"
) -> Correction:
    """Of one file's corrections. `key` tells the user where to choose."""
    path = found[0].element.path
    if wanted is not None:
        return _chosen(path, found, wanted.strip())
    if len(found) > 1:
        raise BakeError(
            f"{path} holds {len(found)} corrections{_listed(found)}. Choose one with {key}: "
            f"its id, or its index from 0 to {len(found) - 1}."
        )
    return found[0]


def _listed(found: Sequence[Correction]) -> str:
    ids = [each.id[: limits.MAX_NAME_LENGTH] for each in found if each.id]
    return f" ({quoted(ids[:12])}{', ...' * (len(ids) > 12)})" if ids else ""


def _chosen(path: Path, found: Sequence[Correction], wanted: str) -> Correction:
    """A whole id, whose case counts only to tell two apart; failing that an index, as in OpenColorIO."""
    same = [each for each in found if each.id and composed(each.id) == composed(wanted)]
    same = [each for each in same if each.id == wanted] or same
    if len(same) == 1:
        return same[0]
    if same:
        raise BakeError(
            f'{same[1].place}: the id "{wanted}" is also that of the correction on line '
            f"{same[0].element.line}. Rename one, or give an index, counted from 0."
        )
    # "010" is a shot's number, not an index. Nor is "1" one among ids such as "001", which it may well mean.
    if re.fullmatch("0|[1-9][0-9]{0,8}", wanted) and int(wanted) < len(found):
        padded = [each for each in found if re.fullmatch(f"0+{wanted}", each.id)]
        if padded in ([], [found[int(wanted)]]):
            return found[int(wanted)]
        raise BakeError(
            f'{path}: "{wanted}" could be an index, or the id "{padded[0].id}". Give the whole id.'
        )
    ids = {each.id[: limits.MAX_NAME_LENGTH]: () for each in found[:500] if each.id}
    raise BakeError(
        f'{path} has no correction with the id "{wanted}". Give a whole id, or an index from 0 to '
        f"{len(found) - 1}. {suggest(wanted, ids) if ids else 'Its corrections have no ids.'}"
    )


def cdl_in(parent: Element) -> Cdl:
    """The CDL whose SOP and saturation nodes lie inside an element."""
    for child in (child for node in parent.search(*_NODES) for child in node.children):
        if child.tag.lower() not in (*Cdl._fields, *_REMARKS):
            raise child.error(f"a CDL has no {child.tag[:40]}. Write Slope, Offset, Power or Saturation.")
    values: dict[str, Triple] = {}
    for element in parent.search(*Cdl._fields):
        if (field := element.tag.lower()) in values:
            raise element.error(f"{field.title()} is given twice. Keep one.")
        values[field] = _numbers(element.place, field, element.text)
    if not values:
        raise parent.error("the correction has no Slope, Offset, Power or Saturation. Export it again.")
    return _filled(values)


def cdl_from_text(place: str, **fields: str) -> Cdl:
    """Checks numbers as a file spells them, such as `slope="1.1 1 0.9"`. A field left out is neutral."""
    return _filled({field: _numbers(place, field, text) for field, text in fields.items()})


def _filled(values: Mapping[str, Triple]) -> Cdl:
    slope, offset, power = (values.get(field, Cdl._field_defaults[field]) for field in Cdl._fields[:3])
    return Cdl(slope, offset, power, *values.get("saturation", ()))


def _numbers(place: str, field: str, text: str) -> Triple:
    place, count = f"{place}, {field.title()}", 1 if field == "saturation" else 3
    words = text.split(maxsplit=count)
    values = tuple(parse_number(word, place) for word in words[:count])
    if len(words) != count:
        wanted = "one number" if count == 1 else "three numbers between spaces"
        raise BakeError(f'{place}: "{" ".join(text[:80].split())}" is not {wanted}. Correct it.')
    _refuse_impossible(place, field, values)
    return values


def check_cdl(cdl: Cdl) -> None:
    """For numbers that come from no file."""
    for field, values in zip(Cdl._fields, (*cdl[:3], (cdl.saturation,)), strict=True):
        _refuse_impossible(field, field, values)


def _refuse_impossible(place: str, field: str, values: Triple) -> None:
    low, high = CDL_RANGES[field]
    for value in values:
        if not low <= value <= high:
            raise BakeError(f"{place}: {value:g} is impossible in a grade. Give from {low:g} to {high:g}.")
