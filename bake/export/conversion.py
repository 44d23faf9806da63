"""What an exported LUT should do, in the file's own input and output values."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bake.accuracy.reading import RANGES, Reading
from bake.lattice.interpolation import grid
from bake.reference.arrays import Colours
from bake.reference.difference import to_itp

_NO_LIGHT = 1e-6  # PQ's formula gives a code just under this for black


@dataclass(frozen=True)
class Conversion(Reading):
    """A reading with no mistake in it, and what a fit needs to know of it."""

    def exact(self, values: Colours) -> Colours:
        """The reference, from the file's input to its output."""
        if self.inverse:
            # A colour outside the space's gamut would be far below any code that a signal has.
            codes = np.maximum(self._encode(self.scene(values)), min(0, self._encode(np.zeros(3)).min()))
        else:
            codes = self.shown(self.scene(values))
        return RANGES[self.output_range](codes)

    def shown(self, aces: Colours) -> Colours:
        """The display's code values."""
        codes = self.screen.signal(self.reference.forward(aces))
        return np.where(codes < _NO_LIGHT, 0, codes)

    def scene(self, values: Colours) -> Colours:
        """The ACES2065-1 colours that input values stand for."""
        codes = RANGES[self.input_range].inverse()(values)
        return self.reference.inverse(self.screen.light(codes)) if self.inverse else self._decode(codes)

    def signal(self, aces: Colours) -> Colours:
        """The input values for ACES2065-1 colours."""
        return RANGES[self.input_range](self.shown(aces) if self.inverse else self._encode(aces))

    def appearance(self, values: Colours) -> Colours:
        """Output values in coordinates whose distance is ΔE ITP on the display."""
        codes = RANGES[self.output_range].inverse()(values)
        return to_itp(
            self.reference.forward(self._decode(codes)) if self.inverse else self.screen.light(codes)
        )

    @cached_property
    def black(self) -> float:
        """The input value for no light."""
        return float(
            RANGES[self.input_range](np.zeros(3) if self.inverse else self._encode(np.zeros(3))).mean()
        )

    @cached_property
    def top_code(self) -> float:
        """The highest code value that the view sends to the display."""
        rendering = self.reference.rendering
        return float(self.screen.signal(rendering.peak * grid(2) @ rendering.to_xyz.T).max())
