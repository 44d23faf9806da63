"""Writes a show LUT as an ACES look, and measures it against the LUT under its view."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from bake.compile.show_look import aces_look
from bake.errors import BakeError
from bake.export.single_lut import Options, Written, write_lut
from bake.formats.lut_writer import Header
from bake.formats.targets import file_target
from bake.measure.colour_sets import scene_sets
from bake.measure.training_colours import AP1, MEASURED, NATURAL
from bake.recipe.plan import View
from bake.reference.difference import delta_e_itp
from bake.sources.aces_look import view_under
from bake.sources.pipeline import Pipeline
from bake.transforms.ops_rendering import OpsRendering
from bake.transforms.views import to_light

_VISIBLE = 1.0  # ΔE ITP


def export_look(out: Path, pipeline: Pipeline, view: str | None, options: Options) -> Written:
    """`pipeline` is that of `--lut`, and `view` names the ACES 2.0 view that will follow the look."""
    if out.suffix.lower() not in (".clf", ".ctf", ".dctl") or file_target(out, options.host).holds != "ops":
        raise BakeError(f"{out}: a look takes and gives linear light. End the name with .clf or .dctl.")
    lut, plan = pipeline.view.rendering, pipeline.view.plan
    if not isinstance(lut, OpsRendering) or plan is None or pipeline.looks or pipeline.inverse:
        raise BakeError("An ACES look is made of a show LUT alone. Name one with --lut, and give no look.")
    under = view_under(lut, plan, view)
    lines = [
        "An ACES look, from ACES2065-1 to ACES2065-1",
        pipeline.view.description,
        f"Then the inverse of: {under.name}",
    ]
    look = replace(aces_look(lut, under.rendering), files=pipeline.files)
    written = write_lut(
        out, look, Header(lines), replace(options, quality=plan.recipe.quality), to_light(lut)
    )
    return replace(written, warnings=list(filter(None, [lut.caveat, _warning(lut, under, written)])))


def _warning(lut: OpsRendering, view: View, written: Written) -> str | None:
    if max(written.errors[kind].p99 for kind in (NATURAL, AP1)) < _VISIBLE:
        return None
    wanted, shown = to_light(lut)(scene_sets()["forward"][:MEASURED]), to_light(view.rendering)
    out_of_reach = np.mean(delta_e_itp(shown(shown.inverse()(wanted)), wanted) > _VISIBLE)
    lost, cause = f"up to {out_of_reach:.0%}", "A look cannot show what its view never makes."
    if out_of_reach < 0.005:
        lost, cause = "over 1%", "Its points are too few for this LUT: raise --size."
    elif view.rendering.gamut != lut.gamut:
        cause += " A --view of a wider gamut may hold more."
    return (
        f'Under "{view.name}", {lost} of colours are visibly unlike the LUT\'s. {cause} '
        'rendering = "lut" shows the LUT exactly.'
    )
