"""Measures a picture, or all the frames of a shot together.

Section III-A scales the photographic operator's result so that its maximum is white. The operator's own white
point does that here, but it is never put below the display's peak, or a flat grey frame would come out white.
Cusp alignment needs an exposure too, which the paper leaves open: it gets the same key.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from bake.reference.arrays import Colours
from bake.reference.blocks import Image, pixelwise
from bake.reference.gamuts import Gamut
from bake.reference.reinhard import KEY, Reinhard
from bake.reference.scene import measurable, scene_rgb
from bake.reference.sikudova.chroma import ChromaMethod, ChromaSurvey
from bake.reference.sikudova.framework import Analysis, Framework
from bake.reference.sikudova.lightness import CuspAlignment, LightnessSurvey

LightnessMethod: TypeAlias = Literal["photographic", "cusp"]
Frames: TypeAlias = Callable[[], Iterable[Image]]  # each call goes through the ACES2065-1 frames again

MAX_WHITE = (
    1024  # peaks; the curve is within 0.1% of its end there, and one hot pixel must not set a LUT's range
)


def passes(lightness: LightnessMethod) -> int:
    """How many times `analyse` goes through the frames."""
    return 3 if lightness == "cusp" else 2


def analyse(
    frames: Frames,
    gamut: Gamut,
    peak: float = 1.0,
    chroma: ChromaMethod = "hue",
    lightness: LightnessMethod = "photographic",
) -> Analysis:
    """One frame is held at a time, and their order does not change the result."""
    analysis = Analysis(gamut, photographic_curve(frames(), gamut, peak))
    if lightness == "cusp":
        framework = Framework(replace(analysis, alignment=CuspAlignment(0, 0)))
        distances = LightnessSurvey(framework.boundary)
        for frame in frames():
            distances.add(framework.exposed(frame))
        analysis = replace(analysis, alignment=distances.alignment)
    framework = Framework(analysis)
    survey = ChromaSurvey(framework.boundary, chroma)
    for frame in frames():
        survey.add(framework.toned(frame))
    return replace(analysis, chroma_scales=tuple(survey.scales.tolist()))


def photographic_curve(frames: Iterable[Image], gamut: Gamut, peak: float) -> Reinhard:
    """The operator that puts the frames' log-average on the key, and their brightest pixel on the peak."""
    sums, count, brightest = [], 0, 0.0
    for frame in frames:
        luminance = pixelwise(lambda block: scene_rgb(block, gamut) @ gamut.to_xyz[1], frame)
        lit = luminance[measurable(luminance)]
        sums.append(np.log(lit).sum())
        count, brightest = count + lit.size, max(brightest, float(lit.max(initial=0)))
    gain = KEY / math.exp(math.fsum(sums) / count) if count else 1.0  # fsum is exact, so order cannot matter
    return Reinhard(gain, min(max(brightest, peak / gain), MAX_WHITE * peak / gain), peak)


def tonemap(
    aces: Image,
    gamut: Gamut,
    peak: float = 1.0,
    chroma: ChromaMethod = "hue",
    lightness: LightnessMethod = "photographic",
) -> Colours:
    """The whole framework on one `(h, w, 3)` ACES2065-1 image, to linear RGB from 0 to `peak`."""
    return Framework(analyse(lambda: [aces], gamut, peak, chroma, lightness)).image(aces)
