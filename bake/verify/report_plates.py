"""The pictures of a report: the product's own test image, and the user's plates."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bake.errors import BakeError
from bake.measure.colour_sets import SEED
from bake.ocio.spaces import Spaces
from bake.plates.images import IMAGE_SUFFIXES, Picture, load_scene
from bake.plates.shot_plates import PLACEHOLDER
from bake.reference.arrays import Colours
from bake.verify.chart import ABOUT, chart

PLATE_SIDE = 480  # the most pixels along a plate, as shown
MOST_PLATES = 32
MEASURED_PIXELS = 10_000


class Plate(NamedTuple):
    name: str
    colours: Colours  # (height, width, 3) ACES2065-1
    note: str

    @property
    def pixels(self) -> Colours:
        """Those that are measured."""
        rows = self.colours.reshape(-1, 3)
        return np.random.default_rng(SEED).choice(rows, min(len(rows), MEASURED_PIXELS), replace=False)


def load_plates(
    folder: Path,
    space: str | None = None,
    layer: str | None = None,
    spaces: Spaces | None = None,
    of_shots: Sequence[Path] = (),
) -> tuple[list[Plate], list[str]]:
    """The folder's images, or else those `of_shots`, at the page's size; and notes on how they were read."""
    paths = []
    try:
        if PLACEHOLDER not in str(folder):
            paths = sorted(
                p for p in folder.iterdir() if p.suffix.lower() in IMAGE_SUFFIXES and p.name[0] != "."
            )
    except OSError as error:
        raise BakeError(f"Cannot list {folder}: {error.strerror}. Give --images a folder.") from error
    paths = paths or list(of_shots)
    if not paths and PLACEHOLDER in str(folder):
        raise BakeError(f"No shot of the build's [grades] has a plate at {folder}. Check the path.")
    if not paths:
        raise BakeError(f"{folder} holds no images. Give a folder with {', '.join(sorted(IMAGE_SUFFIXES))}.")
    taken = [paths[round(i)] for i in np.linspace(0, len(paths) - 1, min(len(paths), MOST_PLATES))]
    note = f"{len(taken)} of the {len(paths)} images were measured, evenly spaced in order of name."
    plates = [_plate(path, load_scene(path, space, layer, spaces)) for path in taken]
    readings = {plate.note.replace(plate.name, "", 1): plate.note for plate in reversed(plates)}
    return plates, [note] * (len(taken) < len(paths)) + sorted(readings.values())


def _plate(path: Path, picture: Picture) -> Plate:
    step = math.ceil(max(picture.colours.shape) / PLATE_SIDE)  # unfiltered, so that the pixels are real
    colours = np.clip(np.nan_to_num(picture.colours[::step, ::step].astype(np.float64)), -65504, 65504)
    name = path.name.encode(errors="replace").decode()
    return Plate(name, colours, picture.note.replace(str(path), name))


def generated_plate() -> Plate:
    return Plate("Test image", chart(), ABOUT)
