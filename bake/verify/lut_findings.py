"""Why a LUT fails its check: it is for another kind of display, is another rendering, or is damaged."""

from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from bake.reference.arrays import Floats
from bake.reference.displays import Display
from bake.reference.encodings import Hlg, Pq
from bake.shell import typed
from bake.sources.pipeline import Pipeline
from bake.transforms.grey_fit import Output
from bake.transforms.lut_identity import OUTPUT_NAMES, Identity, identify
from bake.verify.inspect.faults import faults_of
from bake.verify.results import ViewResult

_SIDE_EFFECTS = {"dark_lamps", "clipped_highlights"}  # which another rendering may well have
_ANOTHER = 1.5  # ΔE ITP beyond a plain bake's mean, on half of all natural colours


class Finding(NamedTuple):
    kind: Literal["other_output", "other_rendering", "damaged"]
    verdict: str
    evidence: str


def _output_of(display: Display) -> Output:
    return "pq" if isinstance(display.encoding, Pq) else "hlg" if isinstance(display.encoding, Hlg) else "sdr"


def why_it_differs(path: Path, pipeline: Pipeline, result: ViewResult, errors: Floats) -> Finding | None:
    """`errors` are those on natural colours. A usual mistake that was found explains it better."""
    display, plain = pipeline.view.screen.display, result.measures[0].plain
    if pipeline.inverse or pipeline.is_conversion or display is None or plain is None:
        return None
    found, kinds = identify(path), {mistake.kind for mistake in result.mistakes}
    look = f"See it with: {typed('bake', 'inspect', str(path))}"
    is_other = found.display and _output_of(display) not in (found.output, *found.rivals)
    # SDR and HLG are easily taken for each other, so between those two only a view that fits is proof.
    is_sure = (
        "pq" in (found.output, _output_of(display)) or kinds & {"view", "display"} or found.output == "hlg"
    )
    if is_other and is_sure and kinds <= {"view", "display", *_SIDE_EFFECTS}:
        verdict = f"This is {_called(found)}, and the view is {OUTPUT_NAMES[_output_of(display)]}."
        return Finding(
            "other_output",
            verdict,
            f"Another kind of display: its greys are those of {_called(found)}. {look}",
        )
    # Linear light that is cut at 1 is far off in any rendering.
    if kinds - _SIDE_EFFECTS or (kinds and pipeline.space.is_linear):
        return None
    damage = [fault.text for fault in faults_of(found) if fault.kind in ("noisy", "reverses")]
    if damage and not kinds:
        return Finding("damaged", "This LUT is damaged. Ask for it again.", f"Damage: {' '.join(damage)}")
    if damage or np.median(errors) < plain.mean + _ANOTHER:
        return None
    view = "ACES 2.0" if pipeline.view.is_standard else f'"{pipeline.view.name}"'
    if found.kind != "display":
        verdict = f"This is not {view}, and does not behave like any camera-to-display LUT."
    else:
        verdict = f"This is not {view}: it is a sound LUT with another rendering, or with a grade in it."
    if found.sure_input not in (None, pipeline.space.name):
        look = f"Its {found.candidates[0].evidence[0]} says that it takes {found.sure_input}. {look}"
    differs = f"it is smooth, but half of all natural colours are over {np.median(errors):.1f} ΔE ITP from"
    return Finding("other_rendering", verdict, f"Not {view}: {differs} the view. {look}")


def _called(found: Identity) -> str:
    if found.output == "sdr":
        return "an SDR LUT"
    return f"an HDR LUT, in {OUTPUT_NAMES[found.output]} up to {found.rounded_nits:,.0f} nits"
