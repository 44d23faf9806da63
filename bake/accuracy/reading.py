"""One way to understand somebody's LUT: what goes in, what comes out, and in which order."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bake.accuracy.routes import Reference, Route, Screen
from bake.config.spaces import from_aces, space_encoding, to_aces
from bake.reference.arrays import ColourFunction, Colours

Swap: TypeAlias = Literal["none", "input", "output", "both"]

LEGAL_BLACK, LEGAL_SPAN = 64 / 1023, 876 / 1023


@dataclass(frozen=True)
class Reading:
    """The LUT goes from `space` to `screen`, or the other way if it is an `inverse`."""

    space: str
    reference: Reference
    screen: Screen
    inverse: bool = False
    legal_in: bool = False
    legal_out: bool = False
    swap: Swap = "none"  # where red and blue change places

    @cached_property
    def is_linear(self) -> bool:
        return space_encoding(self.space, self.reference.plan).endswith("linear")

    @cached_property
    def _encode(self) -> ColourFunction:
        return from_aces(self.space, self.reference.plan)

    @cached_property
    def _decode(self) -> ColourFunction:
        return to_aces(self.space, self.reference.plan)

    def carries(self, aces: Colours) -> NDArray[np.bool_]:
        """Whether a signal in this space can hold each colour. Linear light has no end, so it holds all."""
        if self.is_linear:
            return np.ones(aces.shape[:-1], bool)
        codes = self._encode(aces)
        return np.abs(codes - 0.5).max(axis=-1) <= 0.5

    def route(self, lut: ColourFunction) -> Route:
        """An inverse LUT is judged on the display, between two passes through the reference."""

        def run(codes: Colours) -> Colours:
            codes = codes[..., ::-1] if self.swap in ("input", "both") else codes
            codes = lut(LEGAL_BLACK + LEGAL_SPAN * codes if self.legal_in else codes)
            codes = (codes - LEGAL_BLACK) / LEGAL_SPAN if self.legal_out else codes
            return codes[..., ::-1] if self.swap in ("output", "both") else codes

        if self.inverse:
            return self.through_reference(lambda codes: self._decode(run(codes)))
        return Route(lambda aces: run(self._encode(aces)), None)

    def through_reference(self, inverse: ColourFunction) -> Route:
        def show(aces: Colours) -> Colours:
            return self.screen.signal(self.reference.forward(aces))

        return Route(lambda aces: show(inverse(show(aces))), None)
