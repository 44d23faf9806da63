"""What the pipeline options name: a space, looks and a view. They join into one transform."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from bake.errors import BakeError
from bake.formats.ranges import Range
from bake.grades.shot_look import with_grade
from bake.measure.colour_sets import MID_GREY, exposed
from bake.ocio.processors import is_separable
from bake.ocio.spaces import Space, official_space
from bake.sources.display_view import DisplayView
from bake.transforms.conversions import as_lut, from_aces, to_aces
from bake.transforms.looks import NO_LOOK
from bake.transforms.signal import XYZ
from bake.transforms.steps import Function
from bake.transforms.transform import Transform
from bake.transforms.views import to_light

_MID_GREY_LIGHT = 0.1  # in hundreds of nits, as ACES 2.0 has it in SDR
_STOPS = np.arange(-32, 32.1, 0.25)
_USUAL = 2.0  # stops


@dataclass(frozen=True, eq=False)
class Pipeline:
    """From a space, through looks and a view, to a display's code values; or back, if it is an `inverse`."""

    view: DisplayView
    given_space: Space | None = None  # None leaves it to an image's tags
    added_looks: tuple[Transform, ...] = ()  # they go before the view's own
    grade: Transform | None = field(default=None, kw_only=True)  # the shot's
    inverse: bool = False
    input_range: Range | None = None  # of a LUT file's values; None is full, unless its format has another
    output_range: Range | None = None
    space_reason: str = "as given"
    space_is_a_default: bool = False  # an image's own tags come before `given_space`
    unasked_shot: str | None = None  # the one that $SHOT chose
    files: Sequence[Path] = ()  # what it was read from, which no command may overwrite
    notes: Sequence[str] = ()  # what was chosen on the user's behalf

    @property
    def space(self) -> Space:
        return self.given_space or official_space("ACES2065-1")

    @property
    def is_full_range(self) -> bool:
        return {self.input_range, self.output_range} <= {None, "full"}

    @property
    def looks(self) -> tuple[Transform, ...]:
        return with_grade(self.added_looks, self.view.looks, self.grade)

    @cached_property
    def look(self) -> Transform:
        """All of them."""
        first, *others = [look for look in self.looks if look.steps] or [NO_LOOK]
        return first.then(*others)

    @cached_property
    def forward(self) -> Transform:
        view, space, look = self.view, self.space, self.look
        config = view.spaces.config
        if view.from_space and not look.steps and (space.config is config or view.coding.kind == "data"):
            return view.from_space(space if space.config is config else view.spaces.find(view.coding.name))
        scene = to_aces(space).then(look) if look.steps else to_aces(space)
        # As in a host, a config's view starts from the last look's process space.
        last = scene.stages[-1].input.space
        if view.from_space and look.steps and last and last.config is config:
            return scene.then(from_aces(last), view.from_space(last))
        return scene.then(view.transform)

    @property
    def transform(self) -> Transform:
        """What a float image gets: full range, and not clipped to a signal."""
        return self.forward.inverse() if self.inverse else self.forward

    @cached_property
    def is_conversion(self) -> bool:
        """Whether this is data, curves alone, or one space to another: what counts is then its numbers."""
        view = self.view
        if view.from_space is None or view.definition is None:
            return view.from_space is not None
        return self.forward.ops is not None and is_separable(self.forward.ops)

    @cached_property
    def lut(self) -> Transform:
        """What a LUT file gets."""
        ranges: dict[str, Range] = {
            "--input-range": self.input_range or "full",
            "--output-range": self.output_range or "full",
        }
        sides = list(ranges.items())[:: -1 if self.inverse else 1]
        forward = self.forward
        for signal, (flag, scale) in zip((forward.input, forward.output), sides, strict=True):
            if signal.kind == "linear" and scale != "full":
                raise BakeError(
                    f'"{signal.name}" is linear light, which has no {scale} range. Leave out {flag}.'
                )
        if self.is_conversion:
            lut = as_lut(forward, sides[0][1], sides[1][1], clips=False)
        else:
            lut = as_lut(forward, sides[0][1], sides[1][1], level=self.level)
        lut = replace(lut, name=f'"{self.view.name}"', notes=self.notes, files=self.files)
        return lut.inverse() if self.inverse else lut

    @cached_property
    def light(self) -> Transform:
        """From ACES2065-1 to display XYZ, by the view's reference. Looks are undone as a host does it."""
        view = self.view
        if view.make_rendering is None:
            return self.look.then(view.transform, Transform.of([Function(view.screen.light)], result=XYZ))
        return replace(self.look, undo=self.look.undone).then(to_light(view.rendering))

    @cached_property
    def level(self) -> float:
        """The gain that takes test colours to a shot's own level, or else to the view's mid-tones: usually 1.

        Looks do not count, since a grade may be meant to darken.
        """
        view = self.view
        if view.recipe_view and view.rendering.scene_level:
            stops = round(4 * math.log2(view.rendering.scene_level / MID_GREY)) / 4
            return float(2**stops) if abs(stops) > _USUAL else 1.0
        light = view.screen.light(view.transform(exposed(np.ones(3), _STOPS)))[:, 1]
        # A dim display may never pass through the usual level.
        level = min(_MID_GREY_LIGHT, MID_GREY * light.max())
        stops = float(_STOPS[np.argmax(light >= level)])
        return 2**stops if light[0] < level and abs(stops) > _USUAL else 1.0
