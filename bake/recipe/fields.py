"""Value types that the recipe's tables share."""

import os
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from bake import limits
from bake.errors import BakeError
from bake.names import match
from bake.recipe.typed import InNits, item_type, kinds, tidy_table
from bake.reference.gamuts import D65, WHITES, Gamut, Xy, named_gamut

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")


class Table(BaseModel):
    """A TOML table. Keys and choices match in any case, and an unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _as_typed(cls, data: Any) -> Any:
        return tidy_table(cls, data) if isinstance(data, dict) else data

    def file_names(self) -> Iterator[str]:
        """The files that this table's `FileName` keys name, and those of the tables inside it."""
        for key, field in type(self).model_fields.items():
            annotation, value = field.rebuild_annotation(), getattr(self, key)
            is_file = _IS_FILE in kinds(item_type(annotation) or annotation)
            for each in value if isinstance(value, tuple) else (value,):
                if isinstance(each, Table):
                    yield from each.file_names()
                elif is_file and isinstance(each, str) and not each.startswith("ocio://"):
                    yield each


def _one_line(text: str) -> str:
    """Line breaks and tabs become spaces, since a name has to fit in menus and in file headers."""
    name = " ".join(unicodedata.normalize("NFC", text).split())
    if control := _CONTROL.search(name):
        raise BakeError(f"The name holds the control character U+{ord(control[0]):04X}. Remove it.")
    if not name:
        raise BakeError("The name is blank. Give one.")
    return name


def _file_name(text: str) -> str:
    if _CONTROL.search(text):
        raise BakeError(
            "The path holds a control character. In double quotes a backslash starts an escape such as \\n: "
            "use forward slashes, or single quotes."
        )
    return text


_IS_FILE = AfterValidator(_file_name)

FileName = Annotated[str, Field(min_length=1), _IS_FILE]  # found with `locate`; a build watches its content
Name = Annotated[str, Field(min_length=1, max_length=limits.MAX_NAME_LENGTH), AfterValidator(_one_line)]
Nits = Annotated[float, Field(gt=0, le=limits.MAX_NITS), InNits()]
Positive = Annotated[float, Field(gt=0)]
Size = Annotated[int, Field(ge=limits.MIN_LATTICE, le=limits.MAX_LATTICE)]
White = str | Xy
Quality: TypeAlias = Literal["draft", "final"]


class Primaries(Table):
    red: Xy
    green: Xy
    blue: Xy
    white: White = D65


GamutField = str | Primaries


def locate(name: str, folder: Path) -> Path:
    """The file that a recipe in `folder` names. `~` and Windows' backslashes work on every system."""
    return folder / os.path.expanduser(name.replace("\\", "/"))  # noqa: PTH111 (Path's can raise)


def to_white(value: White) -> Xy:
    return WHITES[match(value, list(WHITES), "white")] if isinstance(value, str) else value


def to_gamut(value: GamutField) -> Gamut:
    if isinstance(value, str):
        return named_gamut(value)
    return Gamut(value.red, value.green, value.blue, to_white(value.white))
