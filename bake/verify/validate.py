"""Measures a build on disk against its references, through OpenColorIO, and writes the reports."""

import copy
import json
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import cast

import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.folder.manifest import Build, faults, file_hash, load_build
from bake.formats.atomic import refuse_overwriting, write_file
from bake.formats.lut_reader import read_lut
from bake.grades.gather import Grades
from bake.grades.shot_names import VARIABLE, VIEW
from bake.measure.colour_sets import scene_sets
from bake.measure.plain_bake import STAND_IN, plain_bake
from bake.ocio.config_io import ACES, explained
from bake.ocio.processors import FORWARD, INVERSE, host_function, interpolated
from bake.plates.shot_plates import middle_frame
from bake.progress import Report, silent
from bake.recipe.plan import View
from bake.reference.arrays import ColourFunction
from bake.sources.display_view import recipe_view
from bake.sources.pipeline import Pipeline
from bake.transforms.conversions import as_lut
from bake.transforms.ops_rendering import OpsRendering
from bake.transforms.signal import Signal
from bake.transforms.views import encoding
from bake.verify.baseline import load_baseline, regressions
from bake.verify.behaviour import LutPair, own_reversal
from bake.verify.downgraded import compare
from bake.verify.grade_check import check_grades, without_grade
from bake.verify.measurement import Measurer, figure, measures
from bake.verify.report.page import render_page, room_for_pictures, versions
from bake.verify.report.pictures import ViewPictures, draw_pictures
from bake.verify.report.summaries import junit, markdown
from bake.verify.report_plates import Plate, load_plates
from bake.verify.results import Accuracy, ViewResult
from bake.verify.shot_sheet import shot_plates, shot_sheet
from bake.verify.tolerances import set_limits
from bake.verify.view_errors import ViewErrors
from bake.version import __version__

REPORTS = Path("reports")
HEADLINE = "forward"
FIRST_RELEASE = "0.1.0"
VISIBLE_FALL = 3.0  # ΔE ITP: about 1.5 L* in the highlights
# Further displays share the view's LUTs, so these are enough to prove each one's encoding, both ways.
ON_EVERY_DISPLAY = ("forward", "greys", "round_trip", "corners")


def validate(
    folder: str | PathLike[str],
    images: str | PathLike[str] | None = None,
    baseline: str | PathLike[str] | None = None,
    report: Report = silent,
    reports: Path | None = None,
    *,
    space: str | None = None,
    layer: str | None = None,
) -> Accuracy:
    """Measure the build in `folder`, and write `reports`, by default inside it.

    `images` is a folder of plates to add, or a path with {shot}, read as `space` and `layer` if those are
    given. `baseline` is an earlier accuracy.json to be no worse than.
    """
    build, reports = load_build(Path(folder)), reports or Path(folder) / REPORTS
    earlier = None
    if baseline is not None:
        earlier = load_baseline(Path(baseline))
        _keep(Path(baseline), reports / "accuracy.json")
    grades, given = _grades(build), None if images is None else Path(images)
    of_shots = shot_plates(given, grades)
    frames = [middle_frame(plate.path) for plate in of_shots.values()]
    plates, notes = load_plates(given, space, layer, build.plan.spaces, frames) if given else ([], [])
    _require_writable(reports)
    found, (grade_faults, grade_notes), sheet = faults(build), check_grades(build), None
    if grades and not (found or grade_faults):
        sheet = shot_sheet(build, grades, of_shots, (space, layer), report)
    room = room_for_pictures(len(build.plan.views), sheet.size if sheet else 0)

    views, results, pictures = () if build.downgrade else build.plan.views, [], {}
    for done, view in enumerate(views):
        report(done, len(views), views[max(done - 1, 0)].name)
        result, shown = _examine(build, view, plates, room)
        results.append(result)
        if shown:
            pictures[view.name] = shown
    if views:
        report(len(views), len(views), views[-1].name)
    if build.downgrade or (build.older is not None and not found):
        rewritten, compared = compare(build, plates, report)
        results, notes = results + rewritten, notes + compared

    accuracy = Accuracy(
        command="validate",
        subject=build.plan.recipe.name,
        setting=f"{build.quality} quality",
        draft=build.quality == "draft",
        headline=HEADLINE,
        plain_space=STAND_IN,
        views=results,
        shots=sheet.shots if sheet else [],
        faults=found or grade_faults,
        regressions=regressions(earlier, results) if earlier else [],
        notes=[*notes, *grade_notes, *(sheet.notes if sheet else ()), *_notes(build, results)],
        versions={**versions(), "built by ocio-bake": build.version},
        sha256=_hashes(build),
    )
    recipe = json.dumps(build.plan.recipe.as_written(), indent=2, ensure_ascii=False)
    contents = {
        "index.html": render_page(accuracy, pictures, recipe, sheet).encode(),
        "junit.xml": junit(accuracy),
        "summary.md": markdown(accuracy).encode(),
        "accuracy.json": accuracy.as_json(),
    }
    for name, content in contents.items():
        write_file(reports / name, content)
    return accuracy


def _grades(build: Build) -> Grades | None:
    with suppress(BakeError):  # `check_grades` says why
        return build.plan.grades
    return None


def _require_writable(reports: Path) -> None:
    try:
        reports.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=reports).close()
    except OSError as error:
        raise BakeError(
            f"Cannot write the reports in {reports}: {error.strerror}. Choose another folder with --reports."
        ) from error


def _keep(baseline: Path, output: Path) -> None:
    """Overwritten, the baseline would let the same regression pass the next time."""
    try:
        refuse_overwriting(output, [baseline])
    except BakeError as error:
        raise BakeError(
            f"This run would overwrite {baseline}. Copy it, and give the copy to --baseline."
        ) from error


def _examine(
    build: Build, view: View, plates: Sequence[Plate], room: int
) -> tuple[ViewResult, ViewPictures | None]:
    size, names = build.views[view.name].size, [display.name for display in view.displays]
    try:
        on_displays, trilinear = _load(build, view)
    except BakeError as error:
        problem = _unreadable_lut(build, view) or str(error).replace(
            str(build.folder.absolute()), str(build.folder)
        )
        return ViewResult(
            name=view.name, description=view.description, displays=names, size=size, error=problem
        ), None

    if _is_clamped_source(build, view):
        cast(OpsRendering, view.rendering).as_first_released()
    pipeline = Pipeline(recipe_view(build.plan, view, view.displays[0]))
    screens = [Signal.of_display(display) for display in view.displays]
    measurer = Measurer(pipeline, scene_sets() | {plate.name: plate.pixels for plate in plates})
    shown = as_lut(pipeline.light.then(encoding(view.displays[0])))
    plain = LutPair(*plain_bake(shown, size), *plain_bake(shown.inverse(), size))
    measured = ViewErrors(measurer, screens[0], on_displays[0], plain)
    result = measured.result(size, HEADLINE, trilinear)
    result.displays = names
    result.behaviour.append(figure("own_reversal", screens[0], own_reversal(pipeline), None))
    for screen, luts in zip(screens[1:], on_displays[1:], strict=True):
        result.measures += measures(measurer.trials(screen, luts, ON_EVERY_DISPLAY), {})
        result.behaviour += measurer.behaviour(screen, luts, None)
    recipe = build.plan.recipe
    set_limits(result, view, build.quality, recipe.tolerance, based=recipe.base is not None)
    return result, draw_pictures(measured, result, plates, room)


def _is_clamped_source(build: Build, view: View) -> bool:
    return build.version == FIRST_RELEASE and view.spec.is_borrowed


def _load(build: Build, view: View) -> tuple[list[LutPair], ColourFunction]:
    """The view on each of its displays, and on the first with trilinear interpolation."""
    ocio.ClearAllCaches()  # LUTs are cached by path, and this frees the last view's
    with explained(f"{build.config} cannot show the view"):
        config = ocio.Config.CreateFromFile(str(build.config.absolute()))
        without_grade(config, build)
        context, name = copy.deepcopy(config.getCurrentContext()), view.name
        if view.shot:
            context[VARIABLE], name = view.shot, VIEW
        transforms = [ocio.DisplayViewTransform(ACES, display.name, name) for display in view.displays]
        pairs = [
            [config.getProcessor(context, each, way) for way in (FORWARD, INVERSE)] for each in transforms
        ]
        on_displays = [LutPair(*map(host_function, pair)) for pair in pairs]
        return on_displays, interpolated(pairs[0][0], ocio.INTERP_LINEAR)


def _unreadable_lut(build: Build, view: View) -> str | None:
    """The reader's message says the file and the line, which OpenColorIO's buries."""
    try:
        for lut in (build.views[view.name].forward, build.views[view.name].inverse):
            read_lut(lut.path)
    except BakeError as error:
        return str(error)
    return None


def _notes(build: Build, results: Sequence[ViewResult]) -> Iterator[str]:
    if build.version != __version__ and not all(view.passed for view in results):
        yield f"Release {build.version} built this, and a rendering may have been mended since. Build again."
    for name in (view.name for view in build.plan.views if _is_clamped_source(build, view)):
        yield f"{name}: release {build.version} clamped its source to AP1. Build again to keep wider colours."
    if build.quality == "draft":
        yield "This is a draft build, held to the looser draft tolerances. Ship a final one."
    yield from (f"{name}: {view.caveat}" for name, view in build.views.items() if view.caveat)
    for view in results:
        for fall in (f.value for f in view.behaviour if f.name == "own_reversal" and f.value > VISIBLE_FALL):
            yield f"{view.name}: the rendering itself darkens a colour by {fall:.1f} ΔE as exposure rises."
        if displays := [f.display for f in view.behaviour if f.name == "nan_input" and f.value and f.passed]:
            yield f"{view.name}: an infinite or NaN pixel can come out as NaN on {', '.join(displays)}."


def _hashes(build: Build) -> dict[str, str | None]:
    paths = [build.config, *(lut.path for lut in build.luts)]
    return {path.relative_to(build.folder).as_posix(): file_hash(path) for path in paths}
