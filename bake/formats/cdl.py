"""Reads ASC Color Decision Lists: .cc, .ccc and .cdl."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, TypeAlias
from xml.etree import ElementTree

from bake import limits
from bake.errors import BakeError
from bake.formats.text import read_text
from bake.names import match

CDL_SUFFIXES = (".cc", ".ccc", ".cdl")
Triple: TypeAlias = tuple[float, ...]

_DECLARATION = re.compile(r"\A\s*<\?xml.*?\?>", re.DOTALL | re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


class Cdl(NamedTuple):
    slope: Triple = (1.0, 1.0, 1.0)
    offset: Triple = (0.0, 0.0, 0.0)
    power: Triple = (1.0, 1.0, 1.0)
    saturation: float = 1.0


def read_cdl(path: Path, correction: str | None = None) -> Cdl:
    """The file's only correction, or the one whose id is `correction`."""
    found = list(_named(_parse(path), "colorcorrection"))
    if not found:
        raise BakeError(f"{path} has no ColorCorrection element. Export it again as an ASC CDL.")
    ids = [next((v for k, v in element.attrib.items() if k.lower() == "id"), "") for element in found]
    if correction is not None:
        wanted = match(correction, [name for name in ids if name], f"correction in {path} with the id")
        found = [element for element, name in zip(found, ids, strict=True) if name == wanted]
    if len(found) > 1:
        listed = ", ".join(f'"{name}"' for name in ids[:12])
        raise BakeError(
            f"{path} holds {len(ids)} corrections ({listed}). "
            "Choose one with `id` in a recipe's [[look]]; its id must be unique."
        )
    for node in (node for tag in ("sopnode", "satnode") for node in _named(found[0], tag)):
        for tag in (child.tag.rpartition("}")[2] for child in node):
            if tag.lower() not in (*Cdl._fields, "description"):
                raise BakeError(f"{path}: a CDL has no {tag}. Write Slope, Offset, Power or Saturation.")
    values = {field: _numbers(path, found[0], field) for field in Cdl._fields}
    if not any(values.values()):
        raise BakeError(f"{path}: the correction has no Slope, Offset, Power or Saturation. Export it again.")
    neutral = Cdl()
    return Cdl(
        values["slope"] or neutral.slope,
        values["offset"] or neutral.offset,
        values["power"] or neutral.power,
        (values["saturation"] or (neutral.saturation,))[0],
    )


def _parse(path: Path) -> ElementTree.Element:
    # The text is already decoded, so its declared encoding no longer applies. Line numbers are kept.
    text = _DECLARATION.sub(lambda m: "\n" * m[0].count("\n"), read_text(path, limits.MAX_RECIPE_BYTES))
    if "<!ENTITY" in text:
        raise BakeError(f"{path} declares XML entities, which no CDL has. Export it again as an ASC CDL.")
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        reason = str(error).partition(":")[0]
        raise BakeError(
            f"{path}, line {error.position[0]}: broken XML ({reason}). Export it again as an ASC CDL."
        ) from error


def _named(parent: ElementTree.Element, tag: str) -> Iterator[ElementTree.Element]:
    return (element for element in parent.iter() if element.tag.rpartition("}")[2].lower() == tag)


def _numbers(path: Path, correction: ElementTree.Element, field: str) -> Triple:
    """The field's values, or none if it is left out."""
    texts = [element.text or "" for element in _named(correction, field)]
    if not texts:
        return ()
    place, count = f"{path}, {field.title()}", 1 if field == "saturation" else 3
    if len(texts) > 1:
        raise BakeError(f"{place}: it is given {len(texts)} times. Keep one.")
    words = texts[0].split()
    if len(words) != count or not all(_NUMBER.fullmatch(w) and math.isfinite(float(w)) for w in words):
        wanted = "one number" if count == 1 else "three numbers between spaces"
        raise BakeError(f'{place}: "{" ".join(words)[:80]}" is not {wanted}, with a point for decimals.')
    values = tuple(map(float, words))
    if field == "power" and min(values) <= 0:
        raise BakeError(f"{place}: each value must be above 0.")
    if field != "offset" and min(values) < 0:
        raise BakeError(f"{place}: no value may be negative.")
    return values
