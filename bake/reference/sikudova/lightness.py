"""Lightness compression by cusp alignment: the side-bar's equations 7 to 9.

- SGt and SGb are taken over all hues, as "global parameters". Taken slice by slice, they would give a grey as
  many lightnesses as there are hues. gt and gb are the triangle's edges at the pixel's hue and chroma.
- Equation 9 as printed sends Lmid to gb, not to itself. This is the straight line that the text describes,
  from [gb - SGb, Lmid] to [gb, Lmid]. That range is cut at L = 0, where its slope is the printed bb.
- F is left open. Here it is x / sqrt(1 + (x / k)²), with k such that bt is 1: the curve leaves Lmid at
  slope 1. It never expands, so an image that fits is left alone.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from bake.reference.arrays import Colours, Floats, mix, pixelwise
from bake.reference.sikudova.boundary import TOP, Boundary
from bake.reference.sikudova.percentile import Excess

LightnessMethod: TypeAlias = Literal["photographic", "cusp"]

TINY = 1e-9


@dataclass(frozen=True)
class CuspAlignment:
    above: float  # SGt
    below: float  # SGb

    def compress(self, lch: Colours, boundary: Boundary, base: Floats | None = None) -> Colours:
        """With a base layer, that is what is compressed, and the detail is multiplied back."""
        compressed = lch.copy()
        if base is None:
            compressed[:, 0] = self._curve(lch[:, 0], lch, boundary)
        else:
            compressed[:, 0] *= self._curve(base, lch, boundary) / np.maximum(base, TINY)
        return compressed

    def _curve(self, lightness: Floats, lch: Colours, boundary: Boundary) -> Floats:
        chroma, cusp = lch[:, 1], boundary.cusp(lch[:, 2])
        bottom, top = cusp.span(chroma)
        middle = mix(bottom, top, self.below / max(self.above + self.below, TINY))  # equation 7

        source = np.maximum(top + self.above - middle, TINY)
        target = np.clip(mix(top, TOP, chroma / (chroma + cusp.chroma)) - middle, TINY, source)
        x = np.maximum(lightness - middle, 0)
        light = middle + x / np.sqrt(1 + x * x * (1 / target**2 - 1 / source**2))  # equation 8

        floor = np.maximum(bottom - self.below, 0)
        dark = middle + (lightness - middle) * (middle - bottom) / np.maximum(middle - floor, TINY)
        return np.where(lightness > middle, light, dark if self.below else lightness)


class LightnessSurvey:
    """Gathers SGt and SGb from exposed frames."""

    def __init__(self, boundary: Boundary) -> None:
        self._boundary = boundary
        self._above, self._below = Excess(step=1), Excess(step=0.25)

    def add(self, lch: Colours, base: Floats) -> None:
        distances = pixelwise(self._distances, lch, base)
        self._above.add(distances[..., 0])
        self._below.add(distances[..., 1])

    @property
    def alignment(self) -> CuspAlignment:
        return CuspAlignment(float(self._above.levels[0]), float(self._below.levels[0]))

    def _distances(self, lch: Colours, base: Floats) -> Floats:
        bottom, top = self._boundary.cusp(lch[:, 2]).span(lch[:, 1])
        return np.stack([base - top, bottom - base], axis=-1) * self._boundary.outside(lch)[:, None]
