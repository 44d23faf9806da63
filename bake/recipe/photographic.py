"""`rendering = "photographic"`."""

from typing import Literal

from bake.recipe.view import ViewSpec


class PhotographicView(ViewSpec):
    rendering: Literal["photographic"] = "photographic"
