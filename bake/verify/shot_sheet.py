"""Each shot's grade for the report, with a thumbnail made through the built config."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.folder.manifest import Build
from bake.grades.gather import Grades, ShotGrade
from bake.grades.remarks import sentences
from bake.grades.shot_names import LOOK
from bake.names import counted, listed, printable
from bake.ocio.config_io import explained, open_config, view_definition
from bake.ocio.processors import host_function
from bake.ocio.spaces import aces_name
from bake.plates.images import load_scene
from bake.plates.shot_plates import PLACEHOLDER, ShotPlate, middle_frame, plates_by_pattern, plates_in_folder
from bake.progress import Report
from bake.reference.arrays import ColourFunction, Colours, core_count, in_threads
from bake.reference.preview import page_colours, reduced
from bake.verify.chart import COLOUR_CHECKER
from bake.verify.grade_check import built_grade, without_grade
from bake.verify.odd_grades import PROBES, odd_grades
from bake.verify.report.images import uri
from bake.verify.results import ShotResult

_WIDTHS = ((300, 192), (1200, 96), (np.inf, 48))  # of a thumbnail, up to so many plates
_MOST_THREADS = 4  # each holds a plate in memory


class Sheet(NamedTuple):
    shots: list[ShotResult]
    thumbnails: list[str]  # data URIs, or empty
    view: str  # what they are seen through
    notes: list[str]
    on_page: list[str]  # the turnover's own notes

    @property
    def size(self) -> int:
        """Its bytes on the page, about."""
        return sum(map(len, self.thumbnails)) + sum(
            150 + len(shot.grade + shot.source) for shot in self.shots
        )


def shot_plates(images: Path | None, grades: Grades | None) -> dict[str, ShotPlate]:
    """`images` is a folder, or a path with {shot}."""
    if images is None or grades is None:
        return {}
    known = {name: shot.name for name, shot in grades.by_name.items() if shot.name in grades.shots}
    return (
        plates_by_pattern(images, known)[0] if PLACEHOLDER in str(images) else plates_in_folder(images, known)
    )


def shot_sheet(
    build: Build,
    grades: Grades,
    plates: Mapping[str, ShotPlate],
    reading: tuple[str | None, str | None],
    report: Report,
) -> Sheet:
    """`reading` is the plates' space and layer, where those are given."""
    config = open_config(build.config)
    title, before, after = _around_the_grade(build)
    chart = before(COLOUR_CHECKER)
    width = next(width for most, width in _WIDTHS if len(plates) <= most)
    readings: dict[str, str] = {}

    def examined(shot: ShotGrade) -> tuple[ShotResult, str, Colours]:
        grade, picture, plate = built_grade(config, build, shot.name), chart, None
        if shot.name in plates:
            try:
                loaded = load_scene(path := middle_frame(plates[shot.name].path), *reading, build.plan.spaces)
                picture, plate = before(reduced(loaded.colours, width)), printable(path.name)
                readings.setdefault(loaded.note.replace(path.name, "", 1), loaded.note)
            except BakeError as error:
                readings.setdefault("", f"A shot shows the chart in place of its plate. {error}")
        result = ShotResult(
            name=shot.name,
            grade=printable(shot.description),
            source=printable(shot.source.replace(f"{build.plan.folder}/", "")),
            plate=plate,
            warnings=[note for note in sentences(shot.remarks) if note.startswith("warning: ")],
        )
        return result, uri(after(grade(picture)), exact=plate is None), grade(PROBES)

    shots, found = list(grades.shots.values()), []
    for each in in_threads(examined, shots, min(core_count(), _MOST_THREADS) if plates else 1):
        found.append(each)
        if plates:
            report(len(found), len(shots), each[0].name)
    odd = odd_grades(
        {shot.name: probes for shot, (*_, probes) in zip(shots, found, strict=True) if shot.steps}
    )
    results = [result.model_copy(update={"stands_out": odd.get(result.name)}) for result, *_ in found]
    notes = [f"{counted(len(odd), 'grade')} far from the rest: {listed(list(odd), 5)}."] * bool(odd)
    return Sheet(results, [each[1] for each in found], title, notes, [*grades.notes, *readings.values()])


def _around_the_grade(build: Build) -> tuple[str, ColourFunction, ColourFunction]:
    """A view's name, its looks before the grade, and the way from the grade to the page's colours."""
    plan, config = build.plan, open_config(build.config)
    view = (plan.graded_views or plan.views)[0]
    display, aces = view.displays[0], aces_name(config)
    without_grade(config, build)
    first, _, last = view_definition(config, display.name, view.name).looks.rpartition(LOOK)
    shown = ocio.DisplayViewTransform(aces, display.name, view.name, looksBypass=True)
    with explained(f"{build.config} cannot show the view"):
        before, after = (ocio.LookTransform(aces, aces, looks.strip(", ")) for looks in (first, last))
        to_codes = host_function(config.getProcessor(ocio.GroupTransform([after, shown])))
        return (
            view.name,
            host_function(config.getProcessor(before)),
            lambda colours: page_colours(display.decode(to_codes(colours)), view.rendering.peak),
        )
