"""The pipeline of each shot, for `--all-shots`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from threading import Lock

from bake.errors import BakeError
from bake.grades.shot_names import check_graded_name
from bake.plates.shot_plates import PLACEHOLDER as PLACEHOLDER
from bake.sources.by_name import for_lut
from bake.sources.pipeline import Pipeline
from bake.sources.request import Request
from bake.sources.shot_choice import list_shots


class Shots:
    """The shots that a request can name. `resolve` is `for_lut` or `for_images`."""

    def __init__(self, request: Request, resolve: Callable[[Request], Pipeline] = for_lut) -> None:
        if request.shot is not None:
            raise BakeError("Give --shot or --all-shots, but not both.")
        self._request, self._resolve, self._lock = request, resolve, Lock()
        self.base = base = resolve(replace(request, shot=""))  # whatever $SHOT says
        plan = base.view.plan
        self._is_tone_mapped = bool(base.view.recipe_view and base.view.recipe_view.shot)
        self.names = sorted(plan.shots) if plan and self._is_tone_mapped else list_shots(base)
        if not self.names:
            raise BakeError(
                "--all-shots found no shots. Give --recipe or --config with [grades], or choose the view "
                '"Shot" in a folder where `bake shot` has been run.'
            )
        for name in self.names:  # those of a config are read from its files' names
            check_graded_name(name)
        self.notes = [
            *base.notes,
            *([*plan.grades.notes, plan.grades.summary] if plan and plan.grades else []),
        ]

    def pipeline(self, name: str) -> Pipeline:
        """Shots that differ only in their grades share one view, and the work that it has done."""
        plan = self.base.view.plan
        with self._lock:
            if plan and plan.grades and not (plan.base or self._is_tone_mapped):
                return replace(self.base, grade=plan.shot_look(name))
            return self._resolve(
                replace(self._request, shot=name, opened=None if plan else self.base.view.spaces)
            )


def require_placeholder(pattern: Path, argument: str, example: str) -> None:
    if PLACEHOLDER not in str(pattern):
        raise BakeError(f"With --all-shots, {argument} must hold {PLACEHOLDER}, as in '{example}'.")


def file_for(pattern: Path, shot: str | None) -> Path:
    if PLACEHOLDER not in str(pattern):
        return pattern
    if not shot:
        raise BakeError(f"{pattern} has {PLACEHOLDER} for a shot's name. Give --shot NAME or --all-shots.")
    check_graded_name(shot)  # so that it cannot lead out of the folder
    return Path(str(pattern).replace(PLACEHOLDER, shot))
