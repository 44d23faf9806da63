"""A contact sheet of the renderings of one image, each with its hue shift and out-of-gamut share."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from bake.pictures.contact_sheet import TILE, Tile, contact_sheet, stops_in_words
from bake.plates import images
from bake.progress import Report, silent
from bake.recipe.aces2_view import Aces2View
from bake.reference.arrays import Colours, Image, pixelwise
from bake.reference.displays import SRGB
from bake.reference.exposure import AUTOMATIC, Exposure, Rule, meter
from bake.reference.photographic import Photographic
from bake.reference.pouli.corrections import Method
from bake.reference.pouli.image import correct
from bake.reference.rendering import Rendering
from bake.reference.scene import scene_rgb
from bake.reference.sikudova.analysis import tonemap
from bake.reference.sikudova.boundary import out_of_gamut
from bake.reference.sikudova.chroma_scales import ChromaMethod
from bake.reference.sikudova.hue_shift import hue_shift
from bake.reference.sikudova.lightness import LightnessMethod

GAMUT = SRGB.gamut  # the papers' target


@dataclass(frozen=True)
class Entry:
    name: str
    hue_shift: float  # the mean Δh in degrees, of what the display shows
    out_of_gamut: float  # the share of pixels that were left for the display to clamp
    thumbnail: Colours  # sRGB code values
    stops: float  # its exposure, from the file's own

    @property
    def exposure(self) -> str:
        return "the file's own" if abs(self.stops) < 0.05 else stops_in_words(self.stops)

    @property
    def tile(self) -> Tile:
        colour = f"Hues move {self.hue_shift:.1f}° on average; {self.out_of_gamut:.1%} of pixels clip"
        return Tile(self.thumbnail, _TITLES[self.name], [self.name, colour, f"Exposure: {self.exposure}"])


def _view(aces: Image, exposure: Exposure, make: Callable[[], Rendering]) -> Colours:
    """A view does not meter, so it shows the file's own exposure unless the user has set one."""
    return make().unclamped(aces if exposure.rule == AUTOMATIC else np.float64(exposure.gain) * aces)


def _aces(**keys: str) -> Rendering:
    return Aces2View.model_validate({"name": "compare", "displays": [SRGB.name], **keys}).make([SRGB], Path())


def _corrected(aces: Image, exposure: Exposure, method: Method | None) -> Colours:
    """As both papers run them: after the photographic operator, with no gamut mapping."""
    curve = exposure.curve(1)
    mapped = pixelwise(lambda block: curve.apply(scene_rgb(block, GAMUT), GAMUT.to_xyz[1]), aces)
    return mapped if method is None else correct(aces, mapped, GAMUT, method)


def _framework(aces: Image, exposure: Exposure, lightness: LightnessMethod, chroma: ChromaMethod) -> Colours:
    return tonemap(aces, GAMUT, 1, chroma, lightness, exposure)


# ACES2065-1 to linear Rec.709 at 100 nits, before any clamp. A row of the sheet is a family.
RENDERINGS: dict[str, Callable[[Image, Exposure], Colours]] = {
    "ACES 2.0": partial(_view, make=_aces),
    "ACES with Shaw's gamut compression": partial(_view, make=partial(_aces, gamut_compression="shaw")),
    "Photographic view, Pouli": partial(_view, make=partial(Photographic, 100, GAMUT)),
    "Photographic view, no correction": partial(
        _view, make=partial(Photographic, 100, GAMUT, correction="none")
    ),
    "Reinhard": partial(_corrected, method=None),
    "Reinhard + Schlick": partial(_corrected, method="schlick"),
    "Reinhard + Mantiuk": partial(_corrected, method="mantiuk"),
    "Reinhard + Pouli": partial(_corrected, method="pouli"),
    "Framework: photographic, hue": partial(_framework, lightness="photographic", chroma="hue"),
    "Framework: photographic, global": partial(_framework, lightness="photographic", chroma="global"),
    "Framework: cusp, hue": partial(_framework, lightness="cusp", chroma="hue"),
    "Framework: cusp, global": partial(_framework, lightness="cusp", chroma="global"),
}
_TITLES = dict(
    zip(
        RENDERINGS,
        (
            *("The standard ACES 2.0 look", "ACES, with another way into gamut"),
            *("A camera-like view, colours kept true", "A camera-like view, colours left strong"),
            *("Highlights rolled off, colours left strong", "Rolled off, and all colours paler"),
            *("Rolled off, paler but just as bright", "Rolled off, colours as in the scene"),
            *("Fitted to this picture, hue by hue", "Fitted to this picture, all hues alike"),
            *("Fitted for vivid colour, hue by hue", "Fitted for vivid colour, all hues alike"),
        ),
        strict=True,
    )
)


def compare_file(
    source: Path,
    out: Path,
    space: str | None = None,
    rule: Rule = AUTOMATIC,
    layer: str | None = None,
    report: Report = silent,
) -> tuple[list[Entry], Exposure, str]:
    """Write the sheet. Returns its entries, their exposure, and the note on how the image was read."""
    images.check_output(out, source)
    picture = images.load_scene(source, space, layer)
    exposure = meter([picture.colours], rule)
    entries = compare(picture.colours, exposure, report)
    images.save(out, contact_sheet([each.tile for each in entries]), like=None, display=SRGB)
    return entries, exposure, picture.note


def compare(aces: Image, exposure: Exposure, report: Report = silent) -> list[Entry]:
    """Every rendering of an ACES2065-1 image, measured at its full size."""
    entries: list[Entry] = []
    for name, render in RENDERINGS.items():
        rgb = render(aces, exposure)
        shown = np.clip(rgb, 0, 1)
        share = float(out_of_gamut(rgb, 1).mean())
        is_view = getattr(render, "func", None) is _view
        stops = 0.0 if is_view and exposure.rule == AUTOMATIC else math.log2(exposure.gain)
        entries.append(Entry(name, hue_shift(aces, shown, GAMUT), share, _thumbnail(shown), stops))
        report(len(entries), len(RENDERINGS), name)
    return entries


def _thumbnail(rgb: Colours) -> Colours:
    """Averaged in linear light, to between one and two tiles across."""
    step = max(max(rgb.shape) // TILE, 1)
    for axis in (0, 1):
        starts = np.arange(0, rgb.shape[axis], step)
        counts = np.diff(starts, append=rgb.shape[axis])
        rgb = np.add.reduceat(rgb, starts, axis) / np.expand_dims(counts, (1 - axis, 2))
    return np.clip(SRGB.encoding.encode(rgb), 0, 1)
