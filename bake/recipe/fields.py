"""Value types that the recipe's tables share."""

from typing import Annotated, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field

from bake import limits
from bake.names import match
from bake.reference.gamuts import D65, WHITES, Gamut, Xy, named_gamut


class Table(BaseModel):
    """A TOML table. An unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


Name = Annotated[str, Field(min_length=1, max_length=limits.MAX_NAME_LENGTH)]
Nits = Annotated[float, Field(gt=0, le=limits.MAX_NITS)]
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


def to_white(value: White) -> Xy:
    return WHITES[match(value, list(WHITES), "white")] if isinstance(value, str) else value


def to_gamut(value: GamutField) -> Gamut:
    if isinstance(value, str):
        return named_gamut(value)
    return Gamut(value.red, value.green, value.blue, to_white(value.white))
