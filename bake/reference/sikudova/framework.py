"""The framework of figure 2, once a picture has been measured: lightness, then chroma, then the clip."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bake.reference.arrays import Colours, Floats, Image, pixelwise
from bake.reference.gamuts import REC709, Gamut
from bake.reference.photographic import WHITE_OVER_PEAK
from bake.reference.reinhard import Reinhard
from bake.reference.rendering import Rendering
from bake.reference.scene import scene_rgb
from bake.reference.sikudova.bilateral import base_layer
from bake.reference.sikudova.boundary import Boundary
from bake.reference.sikudova.chroma import compress_chroma
from bake.reference.sikudova.clip import clip
from bake.reference.sikudova.lightness import CuspAlignment, LightnessMethod


@dataclass(frozen=True)
class Analysis:
    """All that the framework takes from a picture or a shot. It holds for one gamut and peak."""

    gamut: Gamut
    curve: Reinhard  # with a cusp alignment, only its gain is applied
    alignment: CuspAlignment | None = None
    chroma_scales: tuple[float, ...] = (1.0,)  # evenly spaced round the hue circle, from 0

    @property
    def lightness(self) -> LightnessMethod:
        return "cusp" if self.alignment else "photographic"

    @classmethod
    def neutral(cls, gamut: Gamut = REC709, peak: float = 1.0) -> "Analysis":
        """For when there are no plates: the scene's own exposure, and no chroma compression."""
        return cls(gamut, Reinhard(1.0, WHITE_OVER_PEAK * peak, peak))


class Exposed(NamedTuple):
    """An image after the photographic operator, or else ready for cusp alignment."""

    lch: Colours
    base: Floats | None  # of the lightness, which only cusp alignment needs


class Framework(Rendering):
    """`forward` is the pointwise part, which a LUT can hold. `image` is the whole."""

    def __init__(self, analysis: Analysis, white_scale: float = 1.0) -> None:
        super().__init__(analysis.gamut, analysis.curve.peak, analysis.curve.scene_limit, white_scale)
        self.analysis = analysis
        self.boundary = Boundary(self.gamut, self.peak)
        self._scales = np.array(analysis.chroma_scales)

    def _render(self, aces: Colours) -> Colours:
        lch = self._to_lch(aces)
        if alignment := self.analysis.alignment:
            lch = alignment.compress(lch, self.boundary)
        return self._to_display(lch)

    def image(self, aces: Image) -> Colours:
        """An `(h, w, 3)` ACES2065-1 image to linear RGB, every pixel of it inside the gamut."""
        return self.finish(self.tone(self.expose(aces)))

    def expose(self, aces: Image) -> Exposed:
        lch = pixelwise(self._to_lch, aces)
        return Exposed(lch, base_layer(lch[..., 0]) if self.analysis.alignment else None)

    def tone(self, exposed: Exposed) -> Colours:
        """The image's LCh with its lightness compressed. `exposed` is used up."""
        alignment, (lch, base) = self.analysis.alignment, exposed
        if alignment is None or base is None:
            return lch
        return pixelwise(lambda lch, base: alignment.compress(lch, self.boundary, base), lch, base, out=lch)

    def finish(self, lch: Colours) -> Colours:
        """From `tone`'s result to linear RGB, in the same array."""
        return pixelwise(self._to_display, lch, out=lch)

    def _to_lch(self, aces: Colours) -> Colours:
        rgb, curve = scene_rgb(aces, self.gamut, self.scene_limit), self.analysis.curve
        toned = curve.gain * rgb if self.analysis.alignment else curve.apply(rgb, self.gamut.to_xyz[1])
        lch = self.boundary.lch.from_rgb(toned)
        lch[:, 0] = np.maximum(lch[:, 0], 0)  # rounding can leave black just under 0
        return lch

    def _to_display(self, lch: Colours) -> Colours:
        return clip(self.boundary.lch.to_rgb(compress_chroma(lch, self._scales)), self.boundary)
