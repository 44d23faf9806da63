"""What EDLs and ALEs have in common: clips with names, and a CDL spelt as text."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from bake import limits
from bake.errors import BakeError
from bake.formats.cdl import Cdl, cdl_from_text
from bake.formats.text import read_bytes, read_text
from bake.grades.remarks import Remark

SOP = re.compile(r"\(([^()]*+)\)[\s,]*+\(([^()]*+)\)[\s,]*+\(([^()]*+)\)")
_COLOUR = re.compile(
    r"(?<![a-z])(?:asc[_ ]|amf|[13]d ?lut|luts?(?![a-z])|cdl|slope|saturation|lumetri|nucoda_layer"
    r"|grade(?![a-z])|look[_ ](?:name|file)|colou?r[_ ]?(?:corr|trans|adapt|effect))"
    r"|\.(?:cube|clf|ctf|3dl|ccc?|aml)\b|(?:\([-+.,\de\s]++\)\s*+){3}",
    re.IGNORECASE,
)
NOTHING = ("", "-", "n/a", "none", "no lut")
LinkKind: TypeAlias = Literal["amf", "uuid", "lut", "correction"]


class Link(NamedTuple):
    """What a clip names in another file."""

    kind: LinkKind
    name: str
    place: str


class Clip(NamedTuple):
    """`names` holds what it is called as a "clip", "reel", "source", "marker", "event" or "column".

    With no names at all it is no clip, and only carries remarks.
    """

    place: str  # the file and the line
    names: Mapping[str, Sequence[str]]
    cdl: Cdl | None = None
    remarks: Sequence[Remark] = ()  # what the reader chose, or could not use
    links: Sequence[Link] = ()


def read_lines(path: Path, encoding: str | None) -> list[str]:
    if encoding is None:
        text = read_text(path, limits.MAX_EDITORIAL_BYTES)
    else:
        try:
            text = read_bytes(path, limits.MAX_EDITORIAL_BYTES).decode(encoding).removeprefix("\ufeff")
        except (ValueError, LookupError) as error:
            raise BakeError(f'{path} cannot be read as "{encoding}". Correct `encoding`.') from error
    # Fixed-width exports pad with NULs, and DOS ends a file with a mark.
    text = text.replace("\0", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > limits.MAX_EDITORIAL_LINES:
        raise BakeError(f"{path} has more than {limits.MAX_EDITORIAL_LINES:,} lines. Export it in parts.")
    return text.split("\n")


def is_unicode(path: Path) -> bool:
    """Otherwise its code page is a guess."""
    data = read_bytes(path, limits.MAX_EDITORIAL_BYTES)
    return b"\0" in data[:4] or data.decode(errors="ignore").encode() == data


def sop_values(place: str, text: str) -> Cdl:
    """From `(slope)(offset)(power)`, with a neutral saturation."""
    if not (found := SOP.fullmatch(text.strip())):
        raise BakeError(
            f"{place}: {text.strip()[:80]!r} is not an ASC_SOP. Write it as (1 1 1)(0 0 0)(1 1 1), "
            "or export the file again."
        )
    # A comma and a space part numbers; a comma alone may be a decimal one, and is refused.
    slope, offset, power = (group.replace(", ", " ") for group in found.groups())
    return cdl_from_text(place, slope=slope, offset=offset, power=power)


def saturation_value(place: str, text: str) -> float:
    return cdl_from_text(place, saturation=text.strip().removeprefix("(").removesuffix(")")).saturation


def is_about_colour(text: str) -> bool:
    """Of an EDL's comment, or an ALE's column, that has no meaning here."""
    return _COLOUR.search(text[:1000]) is not None
