"""What one place in a turnover says of a shot."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from bake.amf.stages import USUAL_SPACE
from bake.formats.cdl import Cdl
from bake.grades.clips import Link
from bake.grades.remarks import WARNING, Remark, quoting
from bake.grades.shot_names import as_file_name, trimmed
from bake.grades.steps import GradeStep
from bake.grades.table import Reading

_LONGEST_TEXT = 1000  # that a pattern is tried on


class Entry(NamedTuple):
    """One clip, correction or file. It may stand for several shots, or for none."""

    place: str
    shots: Sequence[str] = ()
    steps: Sequence[GradeStep] = ()
    kind: Literal["cdl", "chain", "lut", "whole"] = "cdl"  # "whole" is a LUT that holds the shot's grade
    remarks: Sequence[Remark] = ()  # what was chosen for it, or why it has no shot
    links: Sequence[Link] = ()  # to other files
    files: Sequence[Path] = ()  # those that an AMF names
    media: Sequence[str] = ()  # what else a clip is called, by which another file may grade it
    is_unlisted: bool = False  # its names work, but are shots only if another entry has them too
    hides_a_look: bool = False  # one that is marked as applied could not be read


def cdl_steps(cdl: Cdl | None, reading: Reading) -> list[GradeStep]:
    return [GradeStep(cdl, reading.space or USUAL_SPACE)] if cdl else []


def named(entry: Entry, names: Sequence[str], what: str, reading: Reading) -> Entry:
    """With the shots that `names` stand for. `what` says what they are, as in "clip name"."""
    found = shots_named(names, reading)
    shots = list(dict.fromkeys(map(as_file_name, found)))
    if not (entry.steps or entry.links):
        return entry._replace(shots=shots)
    remarks = [
        Remark("A name lost its star, or has _ for what no file's name can hold", quoting(entry.place, name))
        for name in found
        if name not in shots
    ]
    if not shots and not entry.is_unlisted:
        why = f"its {what} does not match the pattern" if any(names) else f"it has no {what}"
        remarks.append(Remark(f"{WARNING}A grade was left out, because {why}", entry.place))
    return entry._replace(shots=shots, remarks=[*entry.remarks, *remarks])


def shots_named(names: Sequence[str], reading: Reading) -> list[str]:
    names = [unicodedata.normalize("NFC", name.strip()) for name in names]
    if reading.pattern:
        matches = (re.search(reading.pattern, name[:_LONGEST_TEXT]) for name in names)
        names = [(found[found.re.groups] or "").strip() for found in matches if found]
    if reading.trim:
        names = [trimmed(name[:_LONGEST_TEXT]) for name in names]
    return list(dict.fromkeys(filter(None, names)))
