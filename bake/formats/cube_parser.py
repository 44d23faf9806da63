"""Reads `.cube` files in Adobe's and Resolve's dialects, as editors and spreadsheets leave them."""

import io
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bake import limits
from bake.errors import BakeError
from bake.formats.text import read_text
from bake.lattice.chain import Chain, Curves, Lattice, Matrix, Operator
from bake.names import suggest
from bake.reference.arrays import Floats

_NUMBERS_AFTER = {
    "LUT_1D_SIZE": 1,
    "LUT_3D_SIZE": 1,
    "LUT_1D_INPUT_RANGE": 2,
    "LUT_3D_INPUT_RANGE": 2,
    "DOMAIN_MIN": 3,
    "DOMAIN_MAX": 3,
    "LUT_IN_VIDEO_RANGE": 0,
    "LUT_OUT_VIDEO_RANGE": 0,
}
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)
_KEYWORD = re.compile(r"(?!nan|inf)[a-z]", re.IGNORECASE)
_LARGEST = float(np.finfo(np.float32).max)


@dataclass(frozen=True)
class Cube:
    chain: Chain
    video_in: bool  # Resolve's tags, which are not applied in the chain
    video_out: bool


class _Line(NamedTuple):
    path: Path
    number: int
    start: int  # its place in the text
    words: list[str]

    def error(self, message: str) -> BakeError:
        return BakeError(f"{self.path}, line {self.number}: {message}")

    def numbers(self, count: int, skip: int = 0) -> list[float]:
        words = self.words[skip:]
        for word in words:
            if "," in word or ";" in word:
                raise self.error(
                    f"{word[:40]!r} has a comma or a semicolon. "
                    "Write decimals with a point, and put only spaces between numbers."
                )
            if not _NUMBER.fullmatch(word) or abs(float(word)) > _LARGEST:
                raise self.error(
                    f"{word[:40]!r} is not a finite number. Correct it, or export the LUT again."
                )
        if len(words) != count:
            raise self.error(
                f"expected {count} number{'s' * (count != 1)} and found {len(words)}. "
                "If the file was cut short, copy or export it again."
            )
        return [float(word) for word in words]


def read_cube(path: Path) -> Cube:
    text = read_text(path, limits.MAX_LUT_BYTES).rstrip("\x00\x1a")  # padding, and the DOS end-of-file mark
    header, first = _header(path, text)
    rows = _size(header, "LUT_1D_SIZE", limits.MAX_CURVE_ROWS)
    size = _size(header, "LUT_3D_SIZE", limits.MAX_LATTICE)
    if not rows and not size:
        raise first.error("the table starts with no LUT_3D_SIZE or LUT_1D_SIZE above it. Add that line.")
    table = _table(text, first, rows + size**3)
    operators: list[Operator] = []
    if rows:
        operators += [*_domain(header, "LUT_1D_INPUT_RANGE", is_first=True), Curves(table[:rows])]
    if size:
        nodes = table[rows:].reshape(size, size, size, 3).transpose(2, 1, 0, 3)  # red varies fastest
        operators += [*_domain(header, "LUT_3D_INPUT_RANGE", is_first=not rows), Lattice(nodes.copy())]
    return Cube(Chain(*operators), "LUT_IN_VIDEO_RANGE" in header, "LUT_OUT_VIDEO_RANGE" in header)


def _lines(path: Path, text: str, start: int = 0, number: int = 1) -> Iterator[_Line]:
    """The lines that hold more than a comment."""
    while start < len(text):
        end = text.find("\n", start)
        end = len(text) if end < 0 else end
        if words := text[start:end].partition("#")[0].split(maxsplit=16):
            yield _Line(path, number, start, words)
        start, number = end + 1, number + 1


def _header(path: Path, text: str) -> tuple[dict[str, _Line], _Line]:
    """The keyword lines, and the first line of the table."""
    header: dict[str, _Line] = {}
    line = None
    for line in _lines(path, text):
        key = line.words[0].upper()
        if not _KEYWORD.match(key):
            return header, line
        if key.startswith("TITLE"):
            continue
        if key not in _NUMBERS_AFTER:
            raise line.error(
                f"{line.words[0][:40]!r} is not a .cube keyword, and a comment starts with #. "
                + suggest(key[:40], dict.fromkeys(("TITLE", *_NUMBERS_AFTER), ()))
            )
        values = line.numbers(_NUMBERS_AFTER[key], skip=1)
        if header.setdefault(key, line).numbers(len(values), skip=1) != values:
            raise line.error(f"{key} disagrees with line {header[key].number}. Remove one of them.")
    if line is None:
        raise BakeError(f"{path}, line 1: the file is empty, or all comments. Copy or export it again.")
    raise line.error("the file ends before its table. It was cut short: copy or export it again.")


def _size(header: dict[str, _Line], key: str, limit: int) -> int:
    if key not in header:
        return 0
    (size,) = header[key].numbers(1, skip=1)
    if size != math.floor(size) or not 2 <= size <= limit:
        raise header[key].error(f"{key} is {size:g}. It must be a whole number from 2 to {limit}.")
    return int(size)


def _table(text: str, first: _Line, count: int) -> Floats:
    with suppress(ValueError):
        table = np.loadtxt(io.BytesIO(text[first.start :].encode()), ndmin=2, encoding="utf-8")
        if table.shape == (count, 3) and (np.abs(table) <= _LARGEST).all():
            return table
    # Something is wrong: go through the lines one by one to say where.
    found, line = 0, first
    for found, line in enumerate(_lines(first.path, text, first.start, first.number), 1):
        if line.words[0].upper() in ("TITLE", *_NUMBERS_AFTER):
            raise line.error(f"{line.words[0]} comes after the table has started. Move it above the table.")
        line.numbers(3)
        if found > count:
            raise line.error(
                f"the table goes on past the {count} rows that its size gives. Correct the size."
            )
    raise line.error(
        f"the table ends after {found} of its {count} rows. The file was cut short: copy or export it again."
    )


def _domain(header: dict[str, _Line], key: str, *, is_first: bool) -> list[Matrix]:
    """The scaling of a table's input to [0, 1]. Adobe's DOMAIN lines belong to the first table."""
    ends = np.array([[0.0] * 3, [1.0] * 3])
    line = header.get(key)
    if line is not None:
        ends[:] = np.array(line.numbers(2, skip=1))[:, None]
    for end, name in enumerate(("DOMAIN_MIN", "DOMAIN_MAX") if is_first else ()):
        if name in header:
            line = header[name]
            values = line.numbers(3, skip=1)
            if key in header and (ends[end] != values).any():
                raise line.error(f"{name} disagrees with line {header[key].number}. Remove one of them.")
            ends[end] = values
    low, high = ends
    if line is not None and (high - low < 1e-9).any():
        raise line.error("the input range is empty. Its minimum must be below its maximum.")
    if not low.any() and (high == 1).all():
        return []
    return [Matrix(np.diag(high - low), low).inverse()]
