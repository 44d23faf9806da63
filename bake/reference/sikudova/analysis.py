"""Measures a picture, or all the frames of a shot together.

Section III-A scales the photographic operator's result so that its maximum is white. The operator's own white
point does that here, but it is never put below the display's peak, or a flat grey frame would come out white.
Cusp alignment needs an exposure too, which the paper leaves open: it gets the same key.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from bake.reference.arrays import Colours, Image, pixelwise
from bake.reference.gamuts import Gamut
from bake.reference.reinhard import KEY, Reinhard
from bake.reference.scene import measurable, scene_rgb
from bake.reference.sikudova.chroma import ChromaMethod, ChromaSurvey
from bake.reference.sikudova.framework import Analysis, Exposed, Framework
from bake.reference.sikudova.lightness import CuspAlignment, LightnessMethod, LightnessSurvey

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
    framework = _exposure(frames(), gamut, peak, lightness)
    framework = _with_alignment(framework, map(framework.expose, frames()))
    toned = (framework.tone(framework.expose(frame)) for frame in frames())
    return _with_scales(framework, chroma, toned).analysis


def tonemap(
    aces: Image,
    gamut: Gamut,
    peak: float = 1.0,
    chroma: ChromaMethod = "hue",
    lightness: LightnessMethod = "photographic",
) -> Colours:
    """The whole framework on one `(h, w, 3)` ACES2065-1 image, to linear RGB from 0 to `peak`."""
    framework = _exposure([aces], gamut, peak, lightness)
    exposed = framework.expose(aces)
    framework = _with_alignment(framework, [exposed])
    toned = framework.tone(exposed)
    del exposed
    return _with_scales(framework, chroma, [toned]).finish(toned)


def _exposure(frames: Iterable[Image], gamut: Gamut, peak: float, lightness: LightnessMethod) -> Framework:
    unaligned = CuspAlignment(0, 0) if lightness == "cusp" else None
    return Framework(Analysis(gamut, photographic_curve(frames, gamut, peak), unaligned))


def _with_alignment(framework: Framework, frames: Iterable[Exposed]) -> Framework:
    if framework.analysis.alignment is None:
        return framework
    survey = LightnessSurvey(framework.boundary)
    for lch, base in frames:
        assert base is not None
        survey.add(lch, base)
    return Framework(replace(framework.analysis, alignment=survey.alignment))


def _with_scales(framework: Framework, chroma: ChromaMethod, frames: Iterable[Colours]) -> Framework:
    survey = ChromaSurvey(framework.boundary, chroma)
    for lch in frames:
        survey.add(lch)
    return Framework(replace(framework.analysis, chroma_scales=tuple(survey.scales.tolist())))


def photographic_curve(frames: Iterable[Image], gamut: Gamut, peak: float) -> Reinhard:
    """The operator that puts the frames' log-average on the key, and their brightest pixel on the peak."""
    sums, count, brightest = [], 0, 0.0
    for frame in frames:
        luminance = pixelwise(lambda block: scene_rgb(block, gamut) @ gamut.to_xyz[1], frame)
        lit = measurable(luminance)
        count += int(np.count_nonzero(lit))
        brightest = max(brightest, float(luminance.max(initial=0, where=lit)))
        sums.append(np.log(luminance, out=luminance, where=lit).sum(where=lit))
    gain = KEY / math.exp(math.fsum(sums) / count) if count else 1.0  # fsum is exact, so order cannot matter
    return Reinhard(gain, min(max(brightest, peak / gain), MAX_WHITE * peak / gain), peak)
