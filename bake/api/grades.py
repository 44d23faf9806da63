"""A turnover's grades, as data."""

from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from bake.api.arguments import FilePath
from bake.api.transforms import Transform
from bake.errors import BakeError
from bake.formats.cdl import Cdl
from bake.grades import gather
from bake.grades.table import GradesSpec
from bake.recipe.plan import Plan
from bake.recipe.schema import Recipe
from bake.transforms.looks import NO_LOOK


class Grade(NamedTuple):
    shot: str
    description: str  # as `bake list` prints it
    source: str  # the files and lines
    cdls: list[Cdl]  # those of its steps that are CDLs, each with slope, offset, power and saturation
    notes: list[str]  # on the turnover as a whole
    parts: Plan

    def transform(self) -> Transform:
        """From ACES2065-1 to ACES2065-1."""
        return Transform(self.parts.shot_look(self.shot) or NO_LOOK)


def read_grades(*files: FilePath, **keys: object) -> dict[str, Grade]:
    """Each shot's grade, from EDLs, ALEs, CDLs, AMFs and LUTs. The arguments are those of `[grades]`."""
    try:
        spec = GradesSpec.model_validate({"files": list(map(str, files)), **keys})
    except ValidationError as error:
        first = error.errors()[0]
        place, message = ".".join(map(str, first["loc"])), first["msg"].removeprefix("Value error, ")
        raise BakeError(f"{place or 'read_grades'}: {message}") from error
    plan = Plan(Recipe.model_validate({"grades": spec}), Path())
    plan.grades = grades = gather.read_grades(spec, Path(), plan.spaces)  # whose errors name no recipe
    found = {
        name: Grade(
            shot.name,
            shot.description,
            shot.source,
            [step.source for step in shot.steps if isinstance(step.source, Cdl)],
            list(grades.notes),
            plan,
        )
        for name, shot in grades.by_name.items()
    }
    return _Shots({name: found[name] for name in grades.shots}, found)


class _Shots(dict[str, Grade]):
    """It lists each shot once, and finds it by any of its names."""

    def __init__(self, shots: dict[str, Grade], by_name: dict[str, Grade]) -> None:
        super().__init__(shots)
        self._by_name = by_name

    def __missing__(self, name: str) -> Grade:
        return self._by_name[name]

    def __contains__(self, name: object) -> bool:
        return name in self._by_name
