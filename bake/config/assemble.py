"""Turns a plan and the names of its LUTs into the text of a config."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import PyOpenColorIO as ocio

from bake.compile.config_files import ConfigBaker, Files, lower
from bake.config import standalone
from bake.config.base import Base
from bake.config.dropin import drop_in
from bake.config.recipe_looks import add_looks
from bake.config.shot_view import join_shot_views, shot_lookups
from bake.config.view_transforms import BakedView
from bake.errors import BakeError
from bake.fit.quality import Quality
from bake.formats.profiles import PROFILE, Profile, profile_named
from bake.formats.targets import config_target
from bake.grades.config_look import Views, add_grade_look
from bake.ocio.config_io import explained, serialized, undisturbed, validate, version_of
from bake.ocio.official import studio
from bake.ocio.processors import flat
from bake.recipe.plan import Plan, View
from bake.sources.look_choice import look_name
from bake.version import __version__

LUT_FOLDER = "../luts"

_NOT_IN_DISPLAY = re.compile("[$%]")
_NOT_IN_LOOK = re.compile(r'[,:|"]|^[-+]')


@dataclass(frozen=True)
class Assembled:
    text: str  # config.ocio, for a folder beside luts/
    files: Files  # what else it needs in luts/
    notes: tuple[str, ...] = ()  # what was chosen, and where each view went

    @property
    def profile(self) -> Profile:
        return profile_named(self.text.partition("ocio_profile_version:")[2].split(maxsplit=1)[0])


def assemble(plan: Plan, luts: Mapping[str, tuple[str, str]], quality: Quality = "final") -> Assembled:
    """`luts` gives each view's forward and inverse file names. The files need not exist yet."""
    _check_names(plan)
    files: Files = {}
    notes: list[str] = []
    views = [_baked(plan, view, *luts[view.name]) for view in plan.views if not view.shot]
    with explained("The recipe does not make a valid config"), undisturbed():
        if plan.base is None:
            config = drop_in(files)
            config.setName(plan.recipe.name)
            config.setDescription(
                f"Built by ocio-bake {__version__}. It has the colour spaces of {studio().getName()}."
            )
            views += _shot_view(config, files, plan, luts)
            standalone.add_views(config, files, list(plan.displays.values()), views)
        else:
            config = (base := Base(plan)).config
            views += _shot_view(config, files, plan, luts)
            base.add_views(files, views)
            notes = base.notes
        join_shot_views(config, plan)
        if plan.grades:
            looks = [look.name for look in plan.recipe.look]
            inverses = Views(plan.under, partial(_inverse, views, files))
            newest = max(PROFILE, version_of(config))
            profile = min(newest, profile_named(plan.recipe.profile)) if plan.recipe.profile else newest
            baker = ConfigBaker(config_target(profile), quality=quality)
            add_grade_look(config, files, plan.grades, plan.spaces, looks, plan.shots, inverses, baker)
        notes += add_looks(config, files, plan, {look for view in views for look in view.looks})
        config.addSearchPath(LUT_FOLDER)
        validate(config)
        return Assembled(serialized(config), files, tuple(notes))


def _check_names(plan: Plan) -> None:
    for kind, specs, unsafe, meaning in (
        ("display", plan.recipe.display, _NOT_IN_DISPLAY, "the start of a variable"),
        ("look", plan.recipe.look, _NOT_IN_LOOK, "punctuation in a list of looks"),
    ):
        for spec in specs:
            if found := unsafe.search(spec.name):
                raise BakeError(
                    f'Rename the {kind} "{spec.name}": OpenColorIO reads its {found[0]} as {meaning}.'
                )


def _baked(plan: Plan, view: View, forward: str, inverse: str) -> BakedView:
    try:
        looks = tuple(look_name(name, plan.spaces, plan) for name in view.spec.looks)
    except BakeError as error:
        raise BakeError(f'View "{view.name}": {error}') from error
    return BakedView.of(view, forward, inverse, looks)


def _inverse(views: Sequence[BakedView], files: Files, name: str) -> list[ocio.Transform]:
    view = next(each for each in views if each.name == name)
    return [
        *(op for step in view.from_light for op in flat(lower(step, files))),
        ocio.FileTransform(view.inverse),
    ]


def _shot_view(
    config: ocio.Config, files: Files, plan: Plan, luts: Mapping[str, tuple[str, str]]
) -> list[BakedView]:
    """One view for all the shots, for each gamut and peak that they are rendered for."""
    lookups = shot_lookups(config, files, plan, luts)
    return [replace(_baked(plan, view, *names), name=name) for name, view, names in lookups]
