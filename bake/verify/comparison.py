"""Measures one config against another, its source: any view, and any item both ways."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.fit.quality import Quality
from bake.measure.colour_sets import scene_sets
from bake.measure.config_colours import (
    SCENE,
    ConfigColours,
    quick,
    reference_of,
    scene_light,
    with_references,
)
from bake.measure.stats import Stats
from bake.ocio.config_io import all_views, explained, through_view, undisturbed
from bake.ocio.items import SPACE, VIEW_TRANSFORM, Item, items
from bake.ocio.processors import FORWARD, INVERSE, colour_function, inverted
from bake.progress import Report, silent
from bake.reference.arrays import ColourFunction, Colours, finite
from bake.reference.difference import delta_e_itp
from bake.verify.measurement import RETURNED
from bake.verify.report_plates import Plate
from bake.verify.results import Measure, ViewResult

MEASURES = ("natural", "forward", "greys", "inverse", "round_trip")
OWN_VALUES = "its own values"  # in place of a display, for an item
# ΔE ITP at p99. An item's result is judged as light up to 10,000 nits, with no rendering to soften it.
EXACT, BAKED_VIEW, BAKED_ITEM = 0.05, 0.5, 1.0
_ROUND_TRIP = 2  # it adds two errors
_DRAFT, _DRAFT_ROUND_TRIP = 4, 12
_BAKED_COLOURS, _EXACT_COLOURS = 20_000, 2_000
_FEWEST = 200  # colours that make a percentile


@dataclass(frozen=True)
class Subject:
    """One transform of the source and of the result, each as its forward and its inverse."""

    theirs: tuple[ocio.Transform, ocio.Transform]
    ours: tuple[ocio.Transform, ocio.Transform]
    light: ColourFunction
    item: Item | None = None


class _Both(NamedTuple):
    ours: ColourFunction
    theirs: ColourFunction


def measure(
    name: str, display: str, given: Colours, wanted: Colours, light: ColourFunction, *, by_worst: bool = False
) -> Measure:
    """Of two results for the same colours. `light` gives the XYZ that they stand for."""
    given, wanted = finite(given), finite(wanted)
    stats = Stats.of(delta_e_itp(light(given), light(wanted)))
    return Measure(
        name=name,
        display=display,
        statistic="max" if by_worst else "p99",
        value=stats.max if by_worst else stats.p99,
        samples=len(given),
        delta_e=stats,
        code_values=Stats.of(1023 * np.abs(given.clip(0, 1) - wanted.clip(0, 1)).max(axis=-1)),
    )


class Comparison:
    """`wanted` are the measures to take. `sizes` has the points an axis of each file that was baked."""

    def __init__(
        self,
        source: ocio.Config,
        other: ocio.Config,
        name: str,
        *,
        wanted: Collection[str] = MEASURES,
        plates: Sequence[Plate] = (),
        sizes: Mapping[str, int] | None = None,
        quality: Quality = "final",
        colours: int = _EXACT_COLOURS,
    ) -> None:
        self.source = ConfigColours(source)
        self.other = with_references(other, like=source)
        self._name, self._sizes, self._wanted, self._quality, self._count = (
            name,
            sizes or {},
            wanted,
            quality,
            colours,
        )
        self._sets = {name: colours for name, colours in scene_sets().items() if name in wanted}
        self._sets |= {plate.name: plate.pixels for plate in plates}

    @cached_property
    def _shown(self) -> set[str]:
        """The view transforms that views use."""
        config = self.source.config
        return {
            config.getDisplayViewTransformName(display, view)
            for display in config.getDisplaysAll()
            for view in all_views(config, display)
        }

    def views(self, report: Report = silent) -> list[ViewResult]:
        """A result for each view's name, over the displays that have it."""
        source, menus = self.source, dict[str, list[str]]()
        for display in source.config.getDisplaysAll():
            for view in all_views(source.config, display):
                menus.setdefault(view, []).append(display)
        results = []
        for done, (view, displays) in enumerate(menus.items(), 1):
            results.append(self.result(view, {each: self.view(each, view, each, view) for each in displays}))
            report(done, len(menus), view)
        return results

    def view(self, display: str, view: str, own_display: str, own_view: str) -> Subject:
        theirs = through_view(self.source.config, SCENE, display, view)
        ours = through_view(self.other, SCENE, own_display, own_view)
        return Subject(
            (theirs, inverted(theirs)), (ours, inverted(ours)), self.source.screen_light(display, view)
        )

    def item(self, item: Item, own: Item) -> Subject:
        """A space is reached from the source's reference, which the other config need not have as its own."""
        theirs, ours = ((each.transform(FORWARD), each.transform(INVERSE)) for each in (item, own))
        if item.kind == SPACE and not (item.held.isData() or own.held.isData()):
            start = reference_of(item)
            if start != reference_of(own):  # a display's space, where the other config has only scene spaces
                start = SCENE
            steps = [ocio.ColorSpaceTransform(start, each.held.getName()) for each in (item, own)]
            theirs, ours = ((step, inverted(step)) for step in steps)
            if start != reference_of(item):
                return Subject(theirs, ours, self.source.light(item))
        return Subject(theirs, ours, self.source.light(item), item)

    def items(self) -> list[ViewResult]:
        ours = {item.label: item for item in items(self.other)}
        return [
            self.result(item.label, {OWN_VALUES: self.item(item, ours[item.label])})
            for item in items(self.source.config)
            if item.stated() and item.label in ours
        ]

    def result(self, name: str, subjects: Mapping[str, Subject]) -> ViewResult:
        result = ViewResult(name=name, description="Exact", displays=list(subjects), size=None)
        try:
            with explained(f"{self._name} cannot load it"), undisturbed(), np.errstate(all="ignore"):
                for display, subject in subjects.items():
                    result.measures += self._measures(result, display, subject)
        except BakeError as error:
            result.error = str(error)
        if result.size:
            result.description = "Baked"
        elif not result.measures and not result.error:
            result.description = "Not measured: the source's does not load"
        return result

    def _measures(self, result: ViewResult, display: str, subject: Subject) -> Iterator[Measure]:
        ways, sizes = {}, []
        for direction, theirs, ours in zip((FORWARD, INVERSE), subject.theirs, subject.ours, strict=True):
            if exact := quick(self.source.config, theirs):
                loaded = self.other.getProcessor(ours)
                sizes += [
                    self._sizes.get(Path(file).name) for file in loaded.getProcessorMetadata().getFiles()
                ]
                ways[direction] = _Both(colour_function(loaded), colour_function(exact))
        size = min(filter(None, sizes), default=None)
        result.size = result.size or size
        light = subject.light if FORWARD in ways else scene_light
        for name, given, wanted in self._trials(subject, ways, _BAKED_COLOURS if size else self._count):
            # OpenColorIO writes some numbers with 7 digits, which can tip one grey into a false colour.
            found = measure(
                name, display, given, wanted, light, by_worst=name == "greys" and size is not None
            )
            found.limit = self._limit(name, size, subject.item)
            yield found

    def _trials(
        self, subject: Subject, ways: Mapping[ocio.TransformDirection, _Both], count: int
    ) -> Iterator[tuple[str, Colours, Colours]]:
        """Each measure's name, the result's colours, and the source's."""
        forward, inverse, item = ways.get(FORWARD), ways.get(INVERSE), subject.item

        def given(aces: Colours, direction: ocio.TransformDirection = FORWARD) -> Colours:
            aces = aces[:: math.ceil(len(aces) / count)]
            return self.source.given(item, direction, aces) if item else self.source.in_space(aces, SCENE)

        if forward is None:
            if inverse and item:
                codes = given(scene_sets()["forward"], INVERSE)
                yield "inverse", inverse.ours(codes), inverse.theirs(codes)
            return
        for name, aces in self._sets.items():
            yield name, forward.ours(colours := given(aces)), forward.theirs(colours)
        if inverse:  # judged by the colour that comes back, where the source's own does
            shown = self.source.display_cube(item, count)
            returned = finite(forward.theirs(inverse.theirs(shown)))
            reached = delta_e_itp(subject.light(returned), subject.light(shown)) < RETURNED
            enough = reached.sum() >= _FEWEST
            shown = shown[reached] if enough else finite(forward.theirs(given(scene_sets()["forward"])))
            back, returned = inverse.ours(shown), forward.theirs(inverse.theirs(shown))
            yield "inverse", forward.theirs(back), returned
            if "round_trip" in self._wanted:
                yield "round_trip", forward.ours(back), returned

    def _limit(self, name: str, size: int | None, item: Item | None) -> float | None:
        if name not in MEASURES:
            return None  # a plate
        if size is None:
            return EXACT
        if item and item.kind == VIEW_TRANSFORM and item.held.getName() in self._shown:
            return None  # judged through its views, whose displays clip it
        limit = BAKED_ITEM if item else BAKED_VIEW
        if self._quality == "draft":
            limit *= _DRAFT_ROUND_TRIP if name == "round_trip" else _DRAFT
        elif name == "round_trip":
            limit *= _ROUND_TRIP
        return float(f"{limit * max(1, 64 / (size - 1)) ** 1.8:.2g}")  # errors grow so with node spacing
