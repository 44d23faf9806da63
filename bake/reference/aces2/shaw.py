"""Gamut compression as Nick Shaw's paper has it: "Invertible Gamut Compression in a Perceptual Polar Space".

The lines and hulls are those of the release, with the same corrections to the paper's quadratic. The focus
is half way to mid grey, the gain is constant, the cusp is sharp, and the curve is powerP. With a constant
gain the inverse is exact in one pass.

The paper leaves some things open. As in the release, the focus distance grows with the peak, the lower hull's
exponent depends on the peak, and the upper hull's is fitted. The inverse leaves a colour past its pole alone.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bake.reference.aces2.gamut import FOCUS_DISTANCE, THRESHOLD, GamutCompression, Line, Slice
from bake.reference.aces2.hue_tables import Reach
from bake.reference.aces2.jmh import AppearanceModel, JMh
from bake.reference.aces2.tonescale import Tonescale
from bake.reference.arrays import Floats

POWER = 1.2


@dataclass(frozen=True)
class Shaw:
    """The paper's parameters. Threshold and limit are multiples of the boundary's colourfulness."""

    threshold: float | Literal["reciprocal"] = THRESHOLD  # where compression starts
    limit: float | Literal["reach"] = "reach"  # what lands on the boundary
    power: float = POWER
    focus_distance: float = FOCUS_DISTANCE  # greater makes the lines more level


class ShawCompression(GamutCompression):
    cusp_margin = 1.0

    def __init__(self, tonescale: Tonescale, reach: Reach, display: AppearanceModel, settings: Shaw) -> None:
        self._settings = settings
        super().__init__(tonescale, reach, display, settings.focus_distance)

    def expand(self, colour: JMh) -> JMh:
        return self._move(colour, Slice(*self.table.at(colour.hue)), colour.lightness, inverse=True)

    def _focus(self, gamut: Slice) -> Floats:
        return (gamut.cusp_lightness + self._grey) / 2

    def _gain(self, lightness: Floats, gamut: Slice) -> Floats:
        return np.array(self._base_gain)

    def _display_boundary(self, line: Line, gamut: Slice) -> Floats:
        lower, upper = self._hulls(line, gamut)
        above_cusp = line.intercept + line.slope * gamut.cusp_colourfulness > gamut.cusp_lightness
        return np.where(above_cusp, upper, lower)

    def _reach_boundary(self, line: Line, hue: Floats) -> Floats:
        reach = self._reach.at(hue)
        height = (line.intercept / self._top) ** self._lower_exponent
        # At a short focus distance a line can be too steep ever to leave the reach gamut.
        return reach * height / np.maximum(1 - line.slope * reach / self._top, 0.01)

    def _curve(self, colourfulness: Floats, boundary: Floats, reach: Floats, *, inverse: bool) -> Floats:
        """powerP (section 4), which sends the limit to the boundary."""
        settings, power = self._settings, self._settings.power
        limit = reach / boundary if settings.limit == "reach" else np.array(settings.limit)
        threshold = 1 / limit if settings.threshold == "reciprocal" else np.array(settings.threshold)
        scale = (limit - threshold) / (((limit - threshold) / (1 - threshold)) ** power - 1) ** (1 / power)
        z = (colourfulness / boundary - threshold) / scale
        bend = 1 - z**power if inverse else 1 + z**power
        moved = boundary * (threshold + scale * z / bend ** (1 / power))
        return np.where((z > 0) & (bend > 0) & (limit > 1), moved, colourfulness)
