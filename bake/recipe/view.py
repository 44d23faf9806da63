"""The keys that every `[[view]]` has. Each kind of rendering adds its own in a subclass."""

import json
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from bake.errors import BakeError
from bake.recipe.fields import GamutField, Name, Nits, Positive, Size, Table, White, to_gamut, to_white
from bake.recipe.official import promise
from bake.recipe.typed import KeyedError
from bake.reference.aces2.transform import white_fit
from bake.reference.displays import Display, named_display
from bake.reference.gamuts import DISPLAY_GAMUTS, WHITES, Gamut
from bake.reference.kasson import MAX_GAMMA, MIN_GAMMA, Luminance, Trimmed
from bake.reference.rendering import Rendering

_NOT_RENDERED = {"name", "displays", "size", "tolerance", "looks"}


class ViewSpec(Table, ABC):
    name: Name
    rendering: str
    displays: tuple[Name, ...] = Field(min_length=1)
    peak: Nits = 100
    gamut: GamutField | None = None  # the limiting gamut; by default the first display's
    white: White | None = None  # a white to simulate, such as "D60"
    scale: float = Field(default=1, gt=0, le=1)  # dims the result, as the cinema views do with 0.48
    midtones: float = Field(
        default=1, ge=MIN_GAMMA, le=MAX_GAMMA
    )  # an exponent on the luminance that is shown
    midtones_luminance: Luminance = "exact"
    size: Size | None = None
    tolerance: Positive | None = None  # in place of a size: the p99 ΔE ITP to meet
    looks: tuple[Name, ...] = ()

    @abstractmethod
    def _make(self, gamut: Gamut, white_scale: float, folder: Path) -> Rendering: ...

    @abstractmethod
    def _method(self) -> str:
        """The method and the peak, in words."""

    def make(self, displays: Sequence[Display], folder: Path) -> Rendering:
        """The rendering. Relative paths start at `folder`."""
        rendering = self._make(*self.limits(displays), folder)
        return rendering if self.midtones == 1 else Trimmed(rendering, self.midtones, self.midtones_luminance)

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

    @model_validator(mode="after")
    def _luminance_needs_a_trim(self) -> Self:
        if self.midtones_luminance != "exact" and "midtones" not in self.model_fields_set:
            raise KeyedError("midtones_luminance", "This key needs a gamma. Add one, such as midtones = 0.9.")
        return self

    @model_validator(mode="after")
    def _name_is_truthful(self) -> Self:
        if (promised := promise(self.name)) is None:
            return self
        if departures := self._departures():
            raise KeyedError(
                "name", f"This name is for standard ACES 2.0, but the view has {departures[0]}. Rename it."
            )
        try:
            gamut = self._named_gamut()
            gamut = gamut if gamut is None or self.white is None else gamut.with_white(to_white(self.white))
        except BakeError:
            return self  # the plan reports a bad gamut or white, at its own key
        if keys := promised.missed(self.peak, self.scale, gamut):
            raise KeyedError("name", f"This name stands for {keys}. Set that, or rename the view.")
        return self

    def _departures(self) -> list[str]:
        """What rules out standard ACES 2.0. Another config's view may well be that."""
        return ([] if self.rendering == "ocio" else [f'rendering = "{self.rendering}"']) + self._trims()

    def _trims(self) -> list[str]:
        how = "" if self.midtones_luminance == "exact" else f" ({self.midtones_luminance} luminance)"
        return [] if self.midtones == 1 else [f"a midtones trim of {self.midtones:g}{how}"]

    def _named_gamut(self) -> Gamut | None:
        """The gamut before any simulated white; None if it is that of a display of the recipe's own."""
        if self.gamut is not None:
            return to_gamut(self.gamut)
        with suppress(BakeError):
            return named_display(self.displays[0]).gamut
        return None

    def describe(self) -> str:
        """One line for configs, LUT headers and reports."""
        parts = [self._method() + (f" dimmed to {self.peak * self.scale:g}" if self.scale != 1 else "")]
        if gamut := self._named_gamut():
            names = {known: name for name, known in DISPLAY_GAMUTS.items()}
            corners = f"red {gamut.red}, green {gamut.green}, blue {gamut.blue}, white {gamut.white}"
            parts.append(names.get(gamut, corners))
        else:
            parts.append(f"the gamut of {self.displays[0]}")
        if self.white is not None and (gamut is None or to_white(self.white) != gamut.white):
            white = to_white(self.white)
            label = next((name for name, xy in WHITES.items() if xy == white), white)
            parts.append(f"simulated white {label}")
        return ", ".join(parts + [f"with {trim}" for trim in self._trims()])
