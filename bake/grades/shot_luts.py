"""What only a shot's LUT itself can tell: whether it is a view, and whether it holds the shot's CDL."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from bake.fit.interpolation import grid
from bake.grades.remarks import WARNING, Remark
from bake.grades.steps import GradeStep
from bake.ocio.processors import ops_function
from bake.ocio.spaces import Spaces, official_space
from bake.reference.arrays import Colours
from bake.transforms.display_lut import is_display_lut

# ACEScct: pale colours over the stops that a picture has, where a LUT follows its source closely.
_CODES = (np.linspace(0.25, 0.6, 8)[:, None, None] + 0.08 * grid(3).reshape(-1, 3)).reshape(-1, 3)
_SAME = 0.15  # of what the grade does to those: what a bake of it may be off by
_TWICE = (
    f"{WARNING}A shot's LUT behaves like a display LUT (log in, video out), so it is tone mapped twice. "
    'If it is the shot\'s whole view, set lut = "view"'
)


class LutExaminer:
    def __init__(self, spaces: Spaces, clamp: bool) -> None:
        self._space, self._clamp = cache(spaces.colour), clamp
        self.is_view = cache(self._is_view)

    def _is_view(self, step: GradeStep) -> bool:
        space, ops = step.grade(self._clamp)
        lut, log = ops_function(ops), official_space("ACEScct")
        if self._space(space).is_linear:
            return is_display_lut(lambda codes: lut(log.to_aces(codes)))
        return is_display_lut(lut)

    def settled(
        self, steps: Sequence[GradeStep], lut: GradeStep | None
    ) -> tuple[list[GradeStep], list[Remark]]:
        """What is left to apply of a shot's steps and of its own LUT, which follows them."""
        kept, remarks = [step for step in steps if not step.is_applied], []
        if lut and steps and not self.is_view(lut):
            parts = [steps, kept, *([step] for step in steps)]
            if any(part and self._is_baked_in(lut, part) for part in parts):
                remarks.append(
                    Remark("A shot's LUT is a bake of its grade, and was left out", str(lut.source))
                )
                lut = None
            elif kept:
                text = 'A shot\'s LUT was applied after its grade; if it holds that too, set lut = "grade"'
                remarks.append(Remark(text, str(lut.source)))
        kept += filter(None, [lut])
        tables = (step for step in kept if isinstance(step.source, Path) and not step.as_view)
        return kept, remarks + [Remark(_TWICE, str(step.source)) for step in tables if self.is_view(step)]

    def _is_baked_in(self, lut: GradeStep, steps: Sequence[GradeStep]) -> bool:
        wanted = self._graded(steps)
        return bool(np.abs(self._graded([lut]) - wanted).max() < _SAME * np.abs(wanted - _CODES).max())

    def _graded(self, steps: Sequence[GradeStep]) -> Colours:
        log = official_space("ACEScct")
        colours = log.to_aces(_CODES)
        for name, ops in (step.grade(self._clamp) for step in steps):
            colours = self._space(name).to_aces(ops_function(ops)(self._space(name).from_aces(colours)))
        return log.from_aces(colours)
