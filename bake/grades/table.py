"""`[grades]`: the files that hold each shot's grade, and how its name is found in them."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from bake import limits
from bake.errors import BakeError
from bake.formats.ranges import LutRange
from bake.formats.toml.coercion import KeyedError
from bake.formats.toml.fields import Name, Table
from bake.names import CONTROL


def _compiles(pattern: str) -> str:
    if CONTROL.search(pattern):
        raise BakeError("The pattern holds a control character. Put it in single quotes, as in '\\bsh\\d+'.")
    try:
        groups = re.compile(pattern).groups
    except (re.error, OverflowError, RecursionError) as error:
        raise BakeError(f"This is not a regular expression ({error}). An example: 'sh\\d+[A-Z]?'.") from error
    if groups > 1:
        raise BakeError("Only one (group) can be the shot's name. Write the others as (?:group).")
    return pattern


def _is_a_path(text: str) -> str:
    if CONTROL.search(text):
        raise BakeError("The path holds a control character. Use forward slashes, or single quotes.")
    return text.strip().replace("\\", "/")


def _is_an_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError) as error:
        raise BakeError('There is no such encoding. Give one such as "mac-roman" or "shift-jis".') from error
    return name


class Reading(Table):
    """The keys of `[grades]` that one entry of `files` can set for itself."""

    name: Literal["clip", "reel", "source", "marker", "event", "id", "file"] | None = None
    column: Name | None = None  # of an ALE, in place of `name`
    pattern: Annotated[str, Field(min_length=1, max_length=500), AfterValidator(_compiles)] | None = None
    trim: bool | None = None  # cut a name down to its shot, with no pattern
    space: Name | None = None  # by default ACEScct, or ACES2065-1 for a CLF
    encoding: Annotated[str, AfterValidator(_is_an_encoding)] | None = None  # of an EDL or ALE
    applied: Literal["skip", "ignore"] | None = None  # what an AMF's mark on a look does
    lut: Literal["look", "grade", "view"] | None = None  # how much of a shot's colour its LUT holds
    output: Name | None = None  # the display that such a view was made for
    input_range: LutRange | None = None
    output_range: LutRange | None = None


class GradeSource(Reading):
    path: Annotated[str, Field(min_length=1, max_length=4096), AfterValidator(_is_a_path)]  # or a glob


def _as_source(entry: Any) -> Any:
    return {"path": entry} if isinstance(entry, str) else entry


class GradesSpec(Reading):
    files: tuple[Annotated[GradeSource, BeforeValidator(_as_source)], ...] = Field(
        min_length=1, max_length=limits.MAX_GRADE_FILES
    )
    clamp: bool = False
    unknown: Literal["error", "none"] = "error"
    conflicts: Literal["error", "later"] = "error"
    views: tuple[Name, ...] = Field((), max_length=limits.MAX_VIEWS)  # that show the grade with no `looks`

    @model_validator(mode="after")
    def _has_no_idle_key(self) -> Self:
        views = [source for source in self.files if self.reading(source).lut == "view"]
        others: list[Reading] = [each for each in self.files if each not in views]
        others += [] if views else [self]
        for table in others:
            for key in filter(table.model_fields_set.__contains__, ("output", "input_range", "output_range")):
                raise KeyedError(
                    key if table is self else "files", f'{key} is for lut = "view". Add that, or remove it.'
                )
        return self

    def reading(self, source: GradeSource) -> Reading:
        """An entry's own keys, and this table's for the rest."""
        own = {key: getattr(source, key) for key in Reading.model_fields}
        shared = {key: getattr(self, key) for key in own if not (key == "column" and source.name)}
        return Reading.model_construct(
            **shared | {key: value for key, value in own.items() if value is not None}
        )
