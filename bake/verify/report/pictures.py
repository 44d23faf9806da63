"""Everything that the page shows of one view besides numbers, made to fit that view's share of the page."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from matplotlib.colors import to_hex

from bake.reference.arrays import Colours, blockwise
from bake.reference.gamuts import REC709
from bake.reference.preview import page_colours
from bake.verify.report import plots
from bake.verify.report.images import data_uri, uri
from bake.verify.report.palette import LOW, error_colours
from bake.verify.report_plates import Plate, generated_plate
from bake.verify.results import ViewResult
from bake.verify.view_errors import ViewErrors

PLATES_SHOWN = 4  # for each view: those with the largest errors

_PLOTS = (
    (plots.tone_curve, "Tone curve", "Greys, and how far each is from the reference."),
    (plots.hue_and_exposure, "Error by hue and exposure", "The largest at 40, 70 and 95% saturation."),
    (plots.chromaticity, "Error by chromaticity", "The largest over exposures from −8 to +10 stops."),
    (
        plots.cube_faces,
        "Round trip over the display cube's faces",
        "Signal runs from black (0) to the view's peak (1). Grey stripes: the reference itself cannot return "
        "the colour.",
    ),
)


class Plot(NamedTuple):
    title: str
    caption: str
    images: tuple[str]  # data URIs


class Comparison(NamedTuple):
    title: str
    caption: str
    images: tuple[str, ...]  # reference, baked and difference; or one picture, where they are the same


@dataclass
class ViewPictures:
    mapping: str  # how display colours were changed for the page
    swatches: list[tuple[str, str]]  # reference and baked, for each worst colour
    plots: list[Plot] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    complete: bool = True
    is_exact: bool = False  # going forward, so that there is no error to map


def draw_pictures(
    measured: ViewErrors, result: ViewResult, plates: Sequence[Plate], room: int
) -> ViewPictures:
    """Plots, then pictures, for as long as they fit in `room` bytes."""
    rendering = measured.measurer.pipeline.view.rendering
    changes = ["HDR rolled off into SDR"] * (rendering.peak > 1) + ["clipped to sRGB"] * (
        rendering.gamut != REC709
    )
    swatches = [_for_page(measured, np.array([c.reference, c.baked])) for c in result.worst_colours]
    shown = ViewPictures(
        ", ".join(changes), [(to_hex(reference), to_hex(baked)) for reference, baked in swatches]
    )
    p99 = {measure.name: measure.delta_e.p99 for measure in result.measures}
    worst = {measure.name: measure.delta_e.max for measure in reversed(result.measures)}
    shown.is_exact = max(worst.get(name, 0) for name in ("natural", "forward", "greys")) < LOW
    idle = {plots.hue_and_exposure, plots.chromaticity} if shown.is_exact else set()
    idle |= {plots.cube_faces} if worst.get("faces", 0) < LOW else set()
    for item in _items(measured, idle, sorted(plates, key=lambda plate: -p99[plate.name])[:PLATES_SHOWN]):
        room -= sum(map(len, item.images))
        if room < 0:
            shown.complete = False
            break
        if isinstance(item, Plot):
            shown.plots.append(item)
        else:
            shown.comparisons.append(item)
    return shown


def _items(
    measured: ViewErrors, idle: Collection[object], plates: Sequence[Plate]
) -> Iterator[Plot | Comparison]:
    for plot, title, caption in _PLOTS:
        if plot not in idle:
            yield Plot(title, caption, (data_uri("svg+xml", plots.draw(plot, measured)),))
    for plate in (generated_plate(), *plates):
        trial = measured.trial(plate.colours)
        if trial.errors.max() < LOW:
            yield Comparison(plate.name, plate.note, (uri(_for_page(measured, trial.given)),))
            continue
        reference, baked = (uri(_for_page(measured, codes)) for codes in (trial.wanted, trial.given))
        difference = uri(error_colours(trial.errors, measured.in_range(plate.colours), stripe=4))
        yield Comparison(plate.name, plate.note, (reference, baked, difference))


def _for_page(measured: ViewErrors, codes: Colours) -> Colours:
    peak = measured.measurer.pipeline.view.peak
    return blockwise(lambda block: page_colours(measured.screen.light(block), peak), codes)
