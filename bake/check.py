"""Measures anybody's LUT against a view's reference, and says what is wrong with it."""

import json
import math
from collections.abc import Iterator
from pathlib import Path

import PyOpenColorIO as ocio

from bake.accuracy import samples
from bake.accuracy.bench import Bench
from bake.accuracy.diagnosis import diagnose
from bake.accuracy.evidence import Evidence
from bake.accuracy.reading import Range, Reading
from bake.accuracy.report.exhibit import exhibit
from bake.accuracy.report.page import render_page, room_for_pictures, versions
from bake.accuracy.results import Accuracy, Measure, ViewResult
from bake.accuracy.routes import Reference, Screen, interpolated
from bake.config.source import explained, processor
from bake.config.spaces import find_space, space_encoding
from bake.errors import BakeError
from bake.formats.atomic import refuse_overwriting, write_file
from bake.formats.lutfile import read_lut
from bake.manifest import file_hash
from bake.recipe.plan import Plan, View
from bake.reference.displays import Display

HEADLINE = "natural"
USUAL_SIZE = 65  # of the plain bake beside a file that has no 3D LUT
LARGE = 1.0  # the p99 from which mistakes are looked for, however loose the tolerance


def check(
    path: Path,
    space: str,
    plan: Plan,
    display: Display,
    view: View,
    *,
    json_file: Path,
    tolerance: float = 1.0,
    inverse: bool = False,
    looks: tuple[str, ...] = (),
    input_range: Range | None = None,
    output_range: Range | None = None,
) -> Accuracy:
    """Writes `json_file`, and the page beside it. A range that is not given is taken from the file's tags."""
    if not 0 < tolerance < math.inf:
        raise BakeError(f"The tolerance {tolerance:g} is not a positive number. Give a ΔE ITP, such as 1.")
    if json_file.suffix.lower() != ".json":
        raise BakeError(f"{json_file} does not end in .json. Give a name that does; the page goes beside it.")
    page_file = json_file.with_suffix(".html")
    for output in (json_file, page_file):
        refuse_overwriting(output, [path, *map(Path, looks), *filter(None, [plan.source])])
    space = find_space(space, plan)
    if space_encoding(space, plan) == "data":
        raise BakeError(
            f'"{space}" holds data, not colour. Give --input the space that the LUT was made for.'
        )

    loaded = read_lut(path)
    with explained(f"{path} cannot be applied"):
        source = processor(loaded.transform)
        lut, trilinear = (interpolated(source, i) for i in (ocio.INTERP_TETRAHEDRAL, ocio.INTERP_LINEAR))
    reading = Reading(
        space,
        Reference(plan, view, looks),
        Screen(display),
        inverse,
        input_range or ("legal" if loaded.video_in else "full"),
        output_range or ("legal" if loaded.video_out else "full"),
    )
    size = loaded.size or USUAL_SIZE
    evidence = Evidence(
        _bench(reading), reading.screen, reading.route(lut), reading.plain(size), reading.carries
    )
    result = evidence.result(loaded.size, HEADLINE, reading.route(trilinear).forward)

    judged = result.measure(HEADLINE)
    assert judged is not None
    judged.limit = tolerance
    if judged.value > min(tolerance, LARGE):
        result.mistakes = diagnose(lut, reading, size)
    name = path.name.encode(errors="replace").decode()
    accuracy = Accuracy(
        command="check",
        subject=name,
        setting=_describe(reading),
        headline=HEADLINE,
        plain_space=reading.plain_space,
        views=[result],
        notes=list(_notes(reading, result, judged)),
        versions=versions(),
        sha256={name: file_hash(path)},
    )
    recipe = json.dumps(view.spec.model_dump(mode="json", exclude_none=True), indent=2, ensure_ascii=False)
    shown = exhibit(evidence, result, [], room_for_pictures(1))
    write_file(page_file, render_page(accuracy, {view.name: shown}, recipe).encode())
    write_file(json_file, accuracy.as_json())
    return accuracy


def _bench(reading: Reading) -> Bench:
    """It is fair to judge a LUT only on the colours that its input can hold."""
    sets = {
        name: aces[reading.carries(aces)] for name, aces in samples.scene_sets().items() if name != "outside"
    }
    if not len(sets[HEADLINE]) or not len(sets["greys"]):
        raise BakeError(f'"{reading.space}" holds no ordinary colours between 0 and 1. Check --input.')
    return Bench(reading.reference, sets)


def _describe(reading: Reading) -> str:
    sides = zip(reading.names, (reading.input_range, reading.output_range), strict=True)
    ends = [name if scale == "full" else f"{name} ({scale} range)" for name, scale in sides]
    return ", ".join([" to ".join(ends), *(f"look {look}" for look in reading.reference.added_looks)])


def _notes(reading: Reading, result: ViewResult, judged: Measure) -> Iterator[str]:
    if not judged.passed and not result.mistakes and judged.plain is not None:
        if judged.value < 1.5 * judged.plain.p99:
            yield (
                f"No mistake was found: a plain bake of this size has a p99 of {judged.plain.p99:.2f}. "
                "Accept it with --tolerance, or use more points; `bake export` comes closest with a .clf "
                "or a .dctl."
            )
        else:
            yield "No usual mistake fits. The LUT may hold a look or another rendering, or be damaged."
    carried = reading.carries(samples.scene_sets()["greys"])
    if not carried[-1]:
        top = samples.GREY_STOPS[carried].max()
        yield f"{reading.space} reaches 1.0 at {top:.1f} stops over mid grey. Nothing brighter is judged."
