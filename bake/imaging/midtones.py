"""Kasson's midtone correction, applied to an image file or written as a LUT."""

from pathlib import Path
from typing import cast, get_args

import numpy as np

from bake.names import match
from bake.reference.arrays import pixelwise
from bake.reference.displays import Display
from bake.reference.kasson import DisplayMidtones, Luminance


def correct_image(
    source: Path, out: Path, gamma: float, luminance: str, display: str | None, nits: float | None
) -> tuple[str, list[str]]:
    """Returns a sentence on how the source was read, and warnings."""
    from bake.imaging.pictures import check_output, load_display, save

    name = _luminance(luminance)
    check_output(out, source)
    picture = load_display(source, display)
    correction = DisplayMidtones(gamma, name, picture.display, nits)
    warnings = []
    brightest = float(picture.display.encoding.decode(np.full(3, picture.colours.max(), float))[0])
    if brightest > 1.02 * correction.white:
        warnings.append(
            f"{source.name} has values above white ({100 * correction.white:g} nits), which cannot be "
            "lightened. If it is a scene-linear image, render it with `bake apply` first."
        )
    peak = 100 * min(correction.white, brightest)
    codes = pixelwise(correction, picture.colours, out=picture.colours)
    return picture.note, warnings + save(out, codes, like=picture, display=picture.display, peak_nits=peak)


def export_lut(
    out: Path,
    gamma: float,
    luminance: str,
    display: Display,
    nits: float | None,
    size: int | None,
    host: str | None,
) -> None:
    from bake.export.display_lut import export_display_lut

    name = _luminance(luminance)
    correction = DisplayMidtones(gamma, name, display, nits)
    description = [
        f"Midtone correction after Kasson: gamma {gamma:g}, {name} luminance",
        f"Input and output: {display.name}, white at {100 * correction.white:g} nits",
    ]
    export_display_lut(out, correction, description=description, size=size, host=host)


def _luminance(name: str) -> Luminance:
    return cast(Luminance, match(name, get_args(Luminance), "luminance"))
