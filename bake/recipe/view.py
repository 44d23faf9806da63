"""The keys that every `[[view]]` has. Each kind of rendering adds its own in a subclass."""

import json
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

from pydantic import Field

from bake.recipe.fields import GamutField, Name, Nits, Positive, Size, Table, White, to_gamut, to_white
from bake.reference.aces2.transform import white_fit
from bake.reference.displays import Display
from bake.reference.gamuts import Gamut
from bake.reference.rendering import Rendering

_NOT_RENDERED = {"name", "displays", "size", "tolerance", "looks"}


class ViewSpec(Table, ABC):
    name: Name
    rendering: str
    displays: tuple[Name, ...] = Field(min_length=1)
    peak: Nits = 100
    gamut: GamutField | None = None  # the limiting gamut; by default the first display's
    white: White | None = None  # a white to simulate, such as "D60"
    scale: float = Field(1, gt=0, le=1)  # dims the result, as the cinema views do with 0.48
    size: Size | None = None
    tolerance: Positive | None = None  # in place of a size: the p99 ΔE ITP to meet
    looks: tuple[Name, ...] = ()

    @abstractmethod
    def _make(self, gamut: Gamut, white_scale: float, folder: Path) -> Rendering: ...

    @abstractmethod
    def describe(self) -> str:
        """One line for configs, LUT headers and reports."""

    def make(self, displays: Sequence[Display], folder: Path) -> Rendering:
        """The rendering. Relative paths start at `folder`."""
        return self._make(*self.limits(displays), folder)

    def limits(self, displays: Sequence[Display]) -> tuple[Gamut, float]:
        """The limiting gamut, and the scale on the way to XYZ."""
        gamut = displays[0].gamut if self.gamut is None else to_gamut(self.gamut)
        if self.white is not None:
            gamut = gamut.with_white(to_white(self.white))
        fits = [white_fit(gamut, display.gamut) for display in displays if display.gamut.white != gamut.white]
        return gamut, self.scale * min(fits, default=1.0)

    def fingerprint(self, displays: Sequence[Display], folder: Path) -> str:
        """Text that is equal for equal renderings. A subclass that reads files adds their content's hash."""
        gamut, white_scale = self.limits(displays)
        settings = self.model_dump(mode="json", exclude=_NOT_RENDERED | {"gamut", "white", "scale"})
        return json.dumps([settings, gamut.chromaticities, white_scale], sort_keys=True)
