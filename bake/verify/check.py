"""Measures any LUT against a view's reference, and says what is wrong with it."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.folder.manifest import file_hash
from bake.formats.atomic import refuse_overwriting, write_file
from bake.formats.lut_reader import read_lut
from bake.measure import colour_sets
from bake.measure.lamps import lamp_warnings
from bake.measure.plain_bake import STAND_IN, plain_bake
from bake.measure.stats import Stats
from bake.measure.trial import Trial
from bake.ocio.config_io import explained
from bake.ocio.processors import interpolated, processor
from bake.sources.lut_ranges import for_file
from bake.sources.pipeline import Pipeline
from bake.transforms.looks import with_space
from bake.transforms.lut_file import lut_transform
from bake.transforms.transform import Transform
from bake.verify.behaviour import LutPair
from bake.verify.lut_findings import why_it_differs
from bake.verify.lut_mistakes import dark_lamps, diagnose
from bake.verify.measurement import Measurer
from bake.verify.report.page import render_page, room_for_pictures, versions
from bake.verify.report.pictures import draw_pictures
from bake.verify.results import Accuracy, Measure, Mistake, ViewResult
from bake.verify.size_verdict import OVER_PLAIN, SLACK, VISIBLE, set_size_limits, size_verdict
from bake.verify.view_errors import ViewErrors

HEADLINE = "natural"
USUAL_SIZE = 65  # of the plain bake beside a file that has no 3D LUT


def check(
    path: Path,
    pipeline: Pipeline,
    *,
    json_file: Path | None,
    tolerance: float | None = None,
) -> Accuracy:
    """Writes any `json_file`, and the page beside it. A range that `pipeline` lacks is the file's own.

    With no `tolerance`, the LUT is held to what a plain bake of its size reaches.
    """
    _check_tolerance(tolerance)
    if json_file and json_file.suffix.lower() != ".json":
        raise BakeError(f"{json_file} does not end in .json. Give a name that does; the page goes beside it.")
    for output in (json_file, json_file.with_suffix(".html")) if json_file else ():
        refuse_overwriting(output, [path, *pipeline.files])
    if pipeline.view.coding.kind == "data":
        raise BakeError(
            f'"{pipeline.view.display}" holds data, which has no colour to measure. Choose another.'
        )

    loaded = read_lut(path)
    with explained(f"{path} cannot be applied"):
        source = processor(loaded.transform)
        lut, trilinear = (interpolated(source, i) for i in (ocio.INTERP_TETRAHEDRAL, ocio.INTERP_LINEAR))
    pipeline = for_file(pipeline, path)
    pipeline = replace(
        pipeline,
        input_range=pipeline.input_range or ("legal" if loaded.video_in else "full"),
        output_range=pipeline.output_range or ("legal" if loaded.video_out else "full"),
    )
    size, view, trial = loaded.size or USUAL_SIZE, pipeline.view, Trial(pipeline.lut)
    given, plain = (LutPair(trial.through(each)) for each in (lut, *plain_bake(pipeline.lut, size)))
    measured = ViewErrors(_measurer(pipeline, trial), view.screen, given, plain, trial.in_range)
    result = measured.result(loaded.size, HEADLINE, trial.through(trilinear))
    judged = result.measure(HEADLINE)
    assert judged is not None
    judged.limit, for_its_size = tolerance, None
    if judged.value > min(tolerance or VISIBLE, VISIBLE):  # however loose the tolerance
        result.mistakes = diagnose(lut, pipeline, size)
    result.mistakes = result.mistakes or dark_lamps(lut, trial)
    if tolerance is None:
        set_size_limits(result, judged, pipeline)
        for_its_size = size_verdict(result, judged, pipeline, size, measured.measurer.scenes[HEADLINE])
    finding = (
        None if result.passed else why_it_differs(path, pipeline, result, measured.trials[HEADLINE].errors)
    )
    if finding:
        result.mistakes.insert(0, Mistake(kind=finding.kind, message=finding.evidence))
        for_its_size = for_its_size and finding.verdict
    name = path.name.encode(errors="replace").decode()
    accuracy = Accuracy(
        command="check",
        subject=name,
        setting=_describe(pipeline),
        headline=HEADLINE,
        plain_space=STAND_IN if pipeline.space.is_linear else pipeline.space.name,
        views=[result],
        notes=list(_notes(trial, result, judged, tolerance)),
        for_its_size=for_its_size,
        finding=finding.kind if finding else None,
        versions=versions(),
        sha256={name: file_hash(path)},
    )
    if json_file:
        keys = view.recipe_view.spec.model_dump(mode="json", exclude_none=True) if view.recipe_view else {}
        recipe = json.dumps(keys, indent=2, ensure_ascii=False)
        shown = draw_pictures(measured, result, [], room_for_pictures(1))
        write_file(json_file.with_suffix(".html"), render_page(accuracy, {view.name: shown}, recipe).encode())
        write_file(json_file, accuracy.as_json())
    return accuracy


def check_codes(path: Path, transform: Transform, tolerance: float | None) -> tuple[Stats, list[str]]:
    """For a transform that no pipeline options name: the errors on a picture's colours, and any problem."""
    _check_tolerance(tolerance)
    trial, size = Trial(transform), read_lut(path).size or USUAL_SIZE
    luts = [lut_transform(path).__call__, *plain_bake(transform, size)]
    ours, plain = (Stats.of(trial.errors(lut)[trial.headline]) for lut in luts)
    limit = tolerance or max(VISIBLE, OVER_PLAIN * plain.p99 + SLACK)
    return ours, [f"The p99 error on {trial.headline} is {ours.p99:.4g}, over the limit of {limit:.4g}."] * (
        ours.p99 > limit
    )


def _check_tolerance(tolerance: float | None) -> None:
    if tolerance is not None and not 0 < tolerance < math.inf:
        raise BakeError(f"The tolerance {tolerance:g} is not a positive number. Give a ΔE ITP, such as 1.")


def _measurer(pipeline: Pipeline, trial: Trial) -> Measurer:
    """It is fair to judge a LUT only on the colours that its input can hold."""
    sets = {
        name: aces[trial.in_range(aces)]
        for name, aces in colour_sets.scene_sets().items()
        if name != "outside"
    }
    if not len(sets[HEADLINE]) or not len(sets["greys"]):
        raise BakeError(f'"{pipeline.space.name}" holds no ordinary colours between 0 and 1. Check --input.')
    return Measurer(pipeline, sets)


def _describe(pipeline: Pipeline) -> str:
    sides = pipeline.lut.input, pipeline.lut.output
    ends = [side.name + f" ({side.range} range)" * (side.range != "full") for side in sides]
    looks = (look for look in pipeline.looks if look not in pipeline.view.looks)
    return ", ".join([" to ".join(ends), *(f"look {with_space(look)}" for look in looks)])


def _notes(trial: Trial, result: ViewResult, judged: Measure, tolerance: float | None) -> Iterator[str]:
    if not result.passed and not result.mistakes and judged.plain is not None:
        if tolerance is not None and judged.value < 1.5 * judged.plain.p99:
            yield (
                f"No mistake was found: a plain bake of this size has a p99 of {judged.plain.p99:.2f}. "
                "Raise --tolerance, or use more points; `bake export` comes closest with a .clf "
                "or a .dctl."
            )
        else:
            yield "No usual mistake fits. The LUT may hold a slight look, or be a little damaged."
    yield from lamp_warnings(trial)
    in_range = trial.in_range(colour_sets.scene_sets()["greys"])
    if not in_range[-1]:
        top = colour_sets.GREY_STOPS[in_range].max()
        yield (
            f"{trial.scene.name} reaches 1.0 at {top:.1f} stops over mid grey. Nothing brighter is judged."
        )
