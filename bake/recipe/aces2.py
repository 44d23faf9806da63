"""`rendering = "aces2"`."""

from pathlib import Path
from typing import Literal

from bake.recipe.view import ViewSpec
from bake.reference.aces2.transform import Aces2
from bake.reference.gamuts import Gamut
from bake.reference.rendering import Rendering


class Aces2View(ViewSpec):
    rendering: Literal["aces2"] = "aces2"

    @property
    def is_standard(self) -> bool:
        """Whether this is ACES 2.0 as released."""
        return True

    def _make(self, gamut: Gamut, white_scale: float, folder: Path) -> Rendering:
        return Aces2(self.peak, gamut, white_scale)

    def describe(self) -> str:
        return f"ACES 2.0 output transform, {self.peak:g} nits"
