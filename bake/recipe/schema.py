"""The recipe as a whole."""

from typing import Annotated, Any, Literal

from pydantic import Field

from bake import limits
from bake.recipe.aces2 import Aces2View
from bake.recipe.fields import GamutField, Name, Quality, Size, Table
from bake.recipe.looks import LookSpec
from bake.recipe.ocio import OcioView
from bake.recipe.photographic import PhotographicView
from bake.recipe.tolerances import Tolerances

AnyView = Annotated[Aces2View | OcioView | PhotographicView, Field(discriminator="rendering")]


class DisplaySpec(Table):
    """A monitor that the standard displays do not describe."""

    name: Name
    gamut: GamutField
    encoding: Literal["srgb", "pq"] | Annotated[float, Field(ge=1, le=4)]  # a number is a gamma


class Recipe(Table):
    version: Literal[1] = 1
    name: Name = "ocio-bake"
    base: str | None = None  # a config to add the views to: a path, or an ocio:// name
    quality: Quality = "final"
    size: Size = 65
    tolerance: Tolerances = Tolerances()
    display: tuple[DisplaySpec, ...] = ()
    look: tuple[LookSpec, ...] = ()
    view: tuple[AnyView, ...] = Field((), max_length=limits.MAX_VIEWS)

    def as_written(self) -> dict[str, Any]:
        """The keys that were given, as JSON values from which an equal recipe can be read."""
        data = self.model_dump(mode="json", by_alias=True, exclude_unset=True)
        for table, view in zip(data.get("view", ()), self.view, strict=True):
            table["rendering"] = view.rendering
        return data
