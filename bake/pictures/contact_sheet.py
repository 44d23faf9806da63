"""Labelled pictures, side by side."""

import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from bake.names import printable
from bake.reference.arrays import Colours

COLUMNS, TILE, GAP = 4, 480, 10  # the last two in pixels
_LINE, _MARGIN = 19, 8
_LETTERS = (50, 64)  # that fit in a title, and in a line under it


class Tile(NamedTuple):
    picture: Colours  # sRGB code values
    title: str
    lines: Sequence[str]


def stops_in_words(stops: float) -> str:
    return f"{abs(stops):.1f} stops {'brighter' if stops > 0 else 'darker'}"


def _fitted(text: str, letters: int) -> str:
    text = printable(text)
    return text if len(text) <= letters else f"{text[: letters // 2 - 1]}…{text[-letters // 2 :]}"


def contact_sheet(tiles: Sequence[Tile]) -> Colours:
    """sRGB code values."""
    rows, columns, _ = tiles[0].picture.shape
    across = len(tiles) if len(tiles) <= COLUMNS else 3 if len(tiles) in (5, 6, 9) else COLUMNS
    tall, label = max(round(TILE * min(rows / columns, 1.25)), 1), _MARGIN + _LINE * (1 + len(tiles[0].lines))
    width, height = across * (TILE + GAP) + GAP, math.ceil(len(tiles) / across) * (tall + label + GAP) + GAP
    figure = Figure(figsize=(width / 100, height / 100), dpi=100, facecolor="0.12")
    for index, tile in enumerate(tiles):
        row, column = divmod(index, across)
        left, bottom = GAP + column * (TILE + GAP), height - (row + 1) * (tall + label + GAP) + label
        axes = figure.add_axes((left / width, bottom / height, TILE / width, tall / height))
        axes.imshow(tile.picture)
        axes.set_axis_off()
        for number, text in enumerate((tile.title, *tile.lines)):
            figure.text(
                (left + TILE / 2) / width,
                (bottom - 1 - _LINE * (number + 1)) / height,
                _fitted(text, _LETTERS[number > 0]),
                color="0.8" if number else "1",
                ha="center",
                size=10 if number else 11,
                weight="normal" if number else "bold",
                parse_math=False,
            )
    canvas = FigureCanvasAgg(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a letter that the font lacks is drawn as a box
        canvas.draw()  # type: ignore[no-untyped-call]
    return np.asarray(canvas.buffer_rgba())[..., :3] / 255  # type: ignore[no-untyped-call]
