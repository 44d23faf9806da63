"""`rendering = "ocio"`."""

from typing import Literal

from bake.recipe.view import ViewSpec


class OcioView(ViewSpec):
    rendering: Literal["ocio"] = "ocio"
