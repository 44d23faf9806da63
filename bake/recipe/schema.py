"""The recipe as a whole."""

from importlib.resources import files
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from bake import limits
from bake.errors import BakeError
from bake.fit.quality import Quality
from bake.formats.profiles import ProfileName, as_profile_name
from bake.formats.toml.coercion import KeyedError, declared, fold_key, item_type, kinds
from bake.formats.toml.fields import Name, Size, Table
from bake.formats.toml.syntax import parse
from bake.grades.table import GradesSpec
from bake.names import suggest
from bake.recipe.aces2_view import Aces2View
from bake.recipe.display_table import DisplaySpec
from bake.recipe.look_table import LookSpec
from bake.recipe.lut_view import LutView
from bake.recipe.ocio_view import OcioView
from bake.recipe.photographic_view import PhotographicView
from bake.recipe.tolerance_table import Tolerances
from bake.recipe.view import ViewSpec

_Views = Aces2View | LutView | OcioView | PhotographicView
RENDERINGS = {model.model_fields["rendering"].default: model for model in kinds(_Views)}


def _with_rendering(table: Any) -> Any:
    """Settle `rendering` first, since it decides which other keys the view has."""
    if not isinstance(table, dict):
        if isinstance(table, ViewSpec):
            return table
        raise BakeError("A view is a table. Start it with a [[view]] line.")
    key = next((key for key in table if fold_key(key) == "rendering"), "rendering")
    typed = str(table.get(key, "aces2"))
    rendering = "".join(filter(str.isalnum, typed.lower().removesuffix(".0")))
    if rendering not in RENDERINGS:
        raise KeyedError(
            key, f'There is no rendering "{typed}". {suggest(typed, dict.fromkeys(RENDERINGS, ()))}'
        )
    return {other: value for other, value in table.items() if other != key} | {"rendering": rendering}


AnyView = Annotated[_Views, Field(discriminator="rendering"), BeforeValidator(_with_rendering)]


class Recipe(Table):
    version: Literal[1] = 1
    name: Name = "ocio-bake"
    base: str | None = Field(None, min_length=1)  # a config to add the views to: a path, or an ocio:// name
    source_input: Name | None = None  # the standard space that the base's scene_linear is
    profile: Annotated[
        ProfileName | None, BeforeValidator(lambda typed: typed and as_profile_name(typed))
    ] = None
    quality: Quality = "final"
    size: Size = 65
    tolerance: Tolerances = Tolerances()
    display: tuple[DisplaySpec, ...] = Field((), max_length=limits.MAX_DISPLAYS)
    look: tuple[LookSpec, ...] = Field((), max_length=limits.MAX_LOOKS)
    grades: GradesSpec | None = None
    view: tuple[AnyView, ...] = Field((), max_length=limits.MAX_VIEWS)

    @model_validator(mode="before")
    @classmethod
    def _is_not_newer(cls, data: Any) -> Any:
        """Before all else, since a later version's keys would only be reported as unknown."""
        for key, value in data.items() if isinstance(data, dict) else ():
            if fold_key(key) == "version" and isinstance(value, int) and value > 1:
                raise KeyedError(
                    key, f"This release reads recipes of version 1, not {value}. Upgrade ocio-bake."
                )
        return data

    @model_validator(mode="after")
    def _source_input_needs_a_base(self) -> Self:
        if self.source_input is not None and self.base is None:
            raise KeyedError("source_input", "Here this key is about a base. Add one, or move it to a view.")
        return self

    def with_default_views(self) -> Self:
        if self.view:
            return self
        default = Recipe.model_validate(parse(default_text(), LISTS, "The built-in recipe"))
        return self.model_copy(update={"view": default.view})

    def as_written(self) -> dict[str, Any]:
        """The keys that were given, as JSON values from which an equal recipe can be read."""
        data = self.model_dump(mode="json", by_alias=True, exclude_unset=True)
        for table, view in zip(data.get("view", ()), self.view, strict=True):
            table["rendering"] = view.rendering
        return data


LISTS = frozenset(key for key, annotation in declared(Recipe).items() if item_type(annotation))


def default_text() -> str:
    return files("bake").joinpath("data", "default.toml").read_text("utf-8")
