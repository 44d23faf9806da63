"""Turns a plan and the names of its LUTs into the text of a config."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import PyOpenColorIO as ocio

from bake.config import base, standalone
from bake.config.dropin import drop_in
from bake.config.looks import find_look, load_look
from bake.config.lowering import PROFILE, Files, lower
from bake.config.shot_names import VIEW
from bake.config.shots import shot_files
from bake.config.source import ACES, explained, inverted, serialized, studio, undisturbed
from bake.config.spaces import space_transform
from bake.config.views import BakedView
from bake.errors import BakeError
from bake.version import __version__

if TYPE_CHECKING:
    from bake.recipe.plan import Plan, View

LUT_FOLDER = "../luts"

_NOT_IN_DISPLAY = re.compile("[$%]")
_NOT_IN_LOOK = re.compile(r'[,:|"]|^[-+]')


@dataclass(frozen=True)
class Assembled:
    text: str  # config.ocio, for a folder beside luts/
    files: Files  # what else it needs in luts/


def assemble(plan: "Plan", luts: Mapping[str, tuple[str, str]]) -> Assembled:
    """`luts` gives each view's forward and inverse file names. The files need not exist yet."""
    _check_names(plan)
    files: Files = {}
    views = [_baked(plan, view, *luts[view.name]) for view in plan.views if not view.shot]
    with explained("The recipe does not make a valid config"), undisturbed():
        if plan.base is None:
            config = drop_in(files)
            config.setName(plan.recipe.name)
            config.setDescription(
                f"Built by ocio-bake {__version__}. The colour spaces are those of {studio().getName()}."
            )
            views += _shot_view(config, files, plan, luts)
            standalone.add_views(config, files, list(plan.displays.values()), views)
        else:
            config = base.open_base(plan.base)
            views += _shot_view(config, files, plan, luts)
            base.add_views(config, files, views)
        _add_looks(config, files, plan, {look for view in views for look in view.looks})
        config.addSearchPath(LUT_FOLDER)
        config.validate()
        return Assembled(serialized(config), files)


def _check_names(plan: "Plan") -> None:
    for kind, specs, unsafe, meaning in (
        ("display", plan.recipe.display, _NOT_IN_DISPLAY, "the start of a variable"),
        ("look", plan.recipe.look, _NOT_IN_LOOK, "punctuation in a list of looks"),
    ):
        for spec in specs:
            if found := unsafe.search(spec.name):
                raise BakeError(
                    f'Rename the {kind} "{spec.name}": OpenColorIO reads its {found[0]} as {meaning}.'
                )


def _baked(plan: "Plan", view: "View", forward: str, inverse: str) -> BakedView:
    try:
        looks = tuple(find_look(plan, name) for name in view.spec.looks)
    except BakeError as error:
        raise BakeError(f'View "{view.name}": {error}') from error
    is_hdr = view.spec.peak * view.spec.scale > 100
    gamut, _ = view.spec.limits(view.displays)
    return BakedView(view.name, view.description, view.displays, gamut, forward, inverse, looks, is_hdr)


def _shot_view(
    config: ocio.Config, files: Files, plan: "Plan", luts: Mapping[str, tuple[str, str]]
) -> list[BakedView]:
    """One view for all the shots, if there are any."""
    if not plan.shots:
        return []
    names = shot_files(config, files, {view.shot: luts[view.name] for view in plan.views if view.shot})
    return [replace(_baked(plan, plan.views[-1], *names), name=VIEW)]


def _add_looks(config: ocio.Config, files: Files, plan: "Plan", used: set[str]) -> None:
    for spec in plan.recipe.look:
        if (taken := config.getLook(spec.name)) is not None:
            raise BakeError(f'The config already has a look named "{taken.getName()}". Rename the recipe\'s.')
        space, transform = load_look(plan, spec)
        if config.getColorSpace(space) is None:  # an official space that the base config lacks
            to_aces = space_transform(space, plan)
            space, transform = ACES, ocio.GroupTransform([inverted(to_aces), transform, to_aces])
        config.addLook(ocio.Look(spec.name, space, lower(transform, files)))
    for name in sorted(used):
        if config.getLook(name) is None:  # the official look, which the base config lacks
            config.setVersion(*max(PROFILE, (config.getMajorVersion(), config.getMinorVersion())))
            config.addLook(ocio.Look(name, ACES, lower(studio().getLook(name).getTransform(), files)))
