"""A shot's grade as a look, evaluated exactly."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TypeAlias

import PyOpenColorIO as ocio

from bake.amf.stages import USUAL_SPACE, is_clf
from bake.compile.show_look import aces_look
from bake.grades.gather import ShotGrade
from bake.grades.shot_names import LOOK
from bake.grades.steps import GradeStep
from bake.ocio.processors import content_hash
from bake.ocio.spaces import Spaces
from bake.reference.displays import Display
from bake.reference.rendering import Rendering
from bake.transforms.looks import NO_LOOK, look_in
from bake.transforms.ops_rendering import OpsRendering
from bake.transforms.show_lut import KEYS, ShowLut, lut_rendering
from bake.transforms.steps import is_op
from bake.transforms.transform import Transform

# Stands in a list of looks for the grade of whichever shot is chosen.
PLACEHOLDER = replace(NO_LOOK, name=LOOK)


class Under(NamedTuple):
    """The view that shows a shot's own view LUT as it is, and the display that the LUT was made for."""

    view: str
    rendering: Rendering
    display: Display


FindUnder: TypeAlias = Callable[[str | None], Under]  # by the display's name, if that is stated


def view_lut(step: GradeStep, spaces: Spaces, find: FindUnder) -> tuple[OpsRendering, Under]:
    assert step.as_view and isinstance(step.source, Path)
    keys, under = step.as_view, find(step.as_view.output)
    space = spaces.colour(step.space or ("ACES2065-1" if is_clf(step.source) else USUAL_SPACE))
    words = KEYS._replace(input="space")
    lut = ShowLut(step.source, space, keys.input_range, keys.output_range, words)
    return lut_rendering(lut, under.display), under


def shot_look(shot: ShotGrade, spaces: Spaces, clamp: bool, find: FindUnder) -> Transform | None:
    """None for a shot with no grade."""
    name = f"{LOOK} {shot.name}"
    if not shot.steps:
        return None
    if shot.steps[0].as_view:
        lut, under = view_lut(shot.steps[0], spaces, find)
        notes = [
            f'{lut.source.name} is taken as made for {under.display.name}, and "{under.view}" shows it so.'
        ]
        notes += [f"warning: {lut.caveat}"] * bool(lut.caveat)
        return replace(aces_look(lut, under.rendering), name=name, notes=notes)
    grades = (step.grade(clamp) for step in shot.steps)
    first, *others = (look_in(spaces.colour(space), ops, name) for space, ops in grades)
    return replace(first.then(*others), name=name, notes=())


def fingerprint(look: Transform | None) -> str:
    """It changes with the look's numbers, tables or working space, and not with the file that held them."""
    ops = list(filter(is_op, look.steps)) if look else []
    exact = [
        [*op.getSOP(), op.getSat()] for op in ops if isinstance(op, ocio.CDLTransform)
    ]  # the hash rounds
    return hashlib.sha256(f"{content_hash(ops)} {exact}".encode()).hexdigest()[:32]


def with_grade(
    added: Sequence[Transform], own: Sequence[Transform], grade: Transform | None
) -> tuple[Transform, ...]:
    """The grade goes in once: where the view lists it, or where --look does, or else between the two."""
    looks = [*added, *own]
    slots = [index for index, look in enumerate(looks) if look is PLACEHOLDER]
    place = slots[-1] if slots else len(added)
    ordered = (*looks[:place], grade, *looks[place:])
    return tuple(look for look in ordered if look is not None and look is not PLACEHOLDER)
