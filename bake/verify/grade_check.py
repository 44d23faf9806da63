"""Compares the look "Shot grade" with its source files."""

import copy
import math

import numpy as np
import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.folder.manifest import Build
from bake.grades.remarks import WARNING
from bake.grades.shot_names import DEFAULT, LOOK, VARIABLE
from bake.ocio.config_io import explained, open_config
from bake.ocio.processors import FORWARD, colour_function
from bake.ocio.spaces import aces_name
from bake.reference.arrays import ColourFunction
from bake.reference.difference import delta_e_itp
from bake.sources.shot_choice import Choice

_MOST_SHOTS = 200  # every file's hash is checked in any case
_BAKED = 3.0  # ΔE ITP, with room for a draft
_COLOURS = 0.18 * np.exp2(np.arange(-6, 9, 2))[:, None, None] * (0.4 + np.eye(4, 3))


def without_grade(config: ocio.Config, build: Build) -> None:
    """Views are measured with no grade, whatever $SHOT is."""
    if build.plan.base:  # its own looks may follow the variable
        for each in (config, build.plan.spaces.config):
            Choice.of("").set_in(each)
    if build.plan.recipe.grades:
        config.addLook(ocio.Look(LOOK, aces_name(config), ocio.MatrixTransform()))


def check_grades(build: Build) -> tuple[list[str], list[str]]:
    """Faults and notes."""
    try:
        if (grades := build.plan.grades) is None:
            return [], []
    except BakeError as error:
        return [], [f"The shots' grades were not compared with their sources. {error}"]
    names = list(grades.shots)[:: math.ceil(len(grades.shots) / _MOST_SHOTS)]
    try:
        config = open_config(build.config)
        wrong = [name for name in (DEFAULT, *names) if not _agrees(config, build, name)]
    except BakeError as error:
        return [str(error)], []
    faults = [
        f'The grade of the shot "{name}" differs from its source: run `bake build`.' for name in wrong[:5]
    ]
    return faults, [
        *(note for note in grades.notes if note.startswith(WARNING)),
        f"The grades of {len(names)} of {len(grades.shots):,} shots were compared with their sources.",
    ]


def built_grade(config: ocio.Config, build: Build, shot: str) -> ColourFunction:
    context, aces = copy.deepcopy(config.getCurrentContext()), aces_name(config)
    context[VARIABLE] = shot
    with explained(f'{build.config} cannot load the grade of the shot "{shot}"'):
        return colour_function(config.getProcessor(context, ocio.LookTransform(aces, aces, LOOK), FORWARD))


def _agrees(config: ocio.Config, build: Build, shot: str) -> bool:
    built = built_grade(config, build, shot)
    wanted = look(_COLOURS) if (look := build.plan.shot_look(shot)) else _COLOURS
    if look and look.viewer:  # the shot's LUT is a view, and the inverse that follows it is baked
        return bool(np.median(delta_e_itp(look.viewer(built(_COLOURS)), look.viewer(wanted))) < _BAKED)
    room = 1e-5 + 1e-3 * np.abs(wanted).max(axis=-1, keepdims=True)
    return bool(np.isclose(built(_COLOURS), wanted, rtol=0, atol=np.nan_to_num(room), equal_nan=True).all())
