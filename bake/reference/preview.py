"""Pictures for a page or a contact sheet, which are small and sRGB."""

import math

import numpy as np
from numpy.typing import NDArray

from bake.reference.arrays import Colours
from bake.reference.displays import SRGB

KNEE = 0.6  # of diffuse white, above which HDR is rolled off


def page_colours(xyz: Colours, peak: float) -> Colours:
    """sRGB code values. Colours are clipped to its gamut, and a `peak` above 1 is rolled off into white."""
    rgb = np.fmax(xyz @ SRGB.gamut.from_xyz.T, 0)
    if peak > 1:
        largest = np.maximum(rgb.max(axis=-1, keepdims=True), KNEE)
        rgb *= (KNEE + (1 - KNEE) * np.log(largest / KNEE) / np.log(peak / KNEE)) / largest
    return SRGB.encoding.encode(np.minimum(rgb, 1))


def reduced(colours: NDArray[np.floating], side: int) -> Colours:
    """A `(height, width, 3)` picture, filtered down to at most `side` pixels each way."""
    step = math.ceil(max(colours.shape[:2]) / side)
    (rows, down), (columns, across) = ((max(size // step, 1), min(size, step)) for size in colours.shape[:2])
    blocks = colours[: rows * down, : columns * across].reshape(rows, down, columns, across, 3)
    skip = max(step // 4, 1)  # a few pixels of each block are enough
    return blocks[:, ::skip, :, ::skip].mean(axis=(1, 3), dtype=np.float64)
