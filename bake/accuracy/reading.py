"""One way to understand somebody's LUT: what goes in, what comes out, and in which order."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bake.accuracy.routes import Reference, Route, Screen, plain_bake
from bake.config.spaces import from_aces, space_encoding, to_aces
from bake.formats.lutfile import LEGAL_BLACK, LEGAL_WHITE
from bake.lattice.chain import Matrix
from bake.reference.arrays import ColourFunction, Colours

Swap: TypeAlias = Literal["none", "input", "output", "both"]
Range: TypeAlias = Literal["full", "legal", "stretched"]  # stretched: full range expanded as if it were legal

_LEGAL = Matrix((LEGAL_WHITE - LEGAL_BLACK) * np.eye(3), np.full(3, LEGAL_BLACK))
# From full-range code values to the LUT's own numbers.
RANGES: dict[Range, Matrix] = {"full": Matrix(np.eye(3)), "legal": _LEGAL, "stretched": _LEGAL.inverse()}


@dataclass(frozen=True)
class Reading:
    """The LUT goes from `space` to `screen`, or the other way if it is an `inverse`."""

    space: str
    reference: Reference
    screen: Screen
    inverse: bool = False
    input_range: Range = "full"
    output_range: Range = "full"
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

    @property
    def names(self) -> tuple[str, str]:
        """Of the input and the output."""
        ends = self.space, self.screen.display.name
        return (ends[1], ends[0]) if self.inverse else ends

    def carries(self, aces: Colours) -> NDArray[np.bool_]:
        """Whether a signal in this space can hold each colour. Linear light has no end, so it holds all."""
        if self.is_linear:
            return np.ones(aces.shape[:-1], bool)
        codes = self._encode(aces)
        return np.abs(codes - 0.5).max(axis=-1) <= 0.5

    def route(self, lut: ColourFunction) -> Route:
        """An inverse LUT is judged on the display, between two passes through the reference."""
        into, out_of = RANGES[self.input_range], RANGES[self.output_range].inverse()

        def run(codes: Colours) -> Colours:
            codes = codes[..., ::-1] if self.swap in ("input", "both") else codes
            codes = _scaled(lut(_scaled(codes, into)), out_of)
            return codes[..., ::-1] if self.swap in ("output", "both") else codes

        if self.inverse:
            return self._through_reference(lambda codes: self._decode(run(codes)))
        return Route(lambda aces: run(self._encode(aces)), None)

    @cached_property
    def plain_space(self) -> str:
        return self.space if space_encoding(self.space, self.reference.plan) == "log" else "ACEScct"

    def plain(self, size: int) -> Route:
        """A LUT for the same job, plainly sampled and with no mistake."""
        plain = plain_bake(self.reference, self.screen, size, self.plain_space, inverse=self.inverse)
        return self._through_reference(plain.inverse) if plain.inverse else plain

    def _through_reference(self, inverse: ColourFunction) -> Route:
        def show(aces: Colours) -> Colours:
            return self.screen.signal(self.reference.forward(aces))

        return Route(lambda aces: show(inverse(show(aces))), None)


def _scaled(codes: Colours, scaling: Matrix) -> Colours:
    """Channel by channel: a matrix product would turn infinity in one into NaN in the others."""
    return scaling.matrix.diagonal() * codes + scaling.offset
