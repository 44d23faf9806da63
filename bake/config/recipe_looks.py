"""Puts a recipe's looks into a config, and checks that each gives the pixels of its source."""

from contextlib import AbstractContextManager, suppress
from dataclasses import replace

import PyOpenColorIO as ocio

from bake.compile.baker import UNBOUNDED_SIZE
from bake.compile.config_files import ConfigBaker, Files, lower
from bake.compile.lowering import needs_baking
from bake.config.look_check import bake_error, reloaded, require_same
from bake.errors import BakeError
from bake.formats.profiles import PROFILE
from bake.formats.targets import config_target
from bake.measure.training_colours import wide_colours
from bake.ocio.config_io import ACES, naming, version_of
from bake.ocio.official import studio
from bake.ocio.processors import inverted, ops_function
from bake.ocio.spaces import Space
from bake.recipe.look_table import LookSpec
from bake.recipe.plan import Plan
from bake.reference.arrays import finite
from bake.sources.look_choice import recipe_grade
from bake.transforms.looks import look_in

_SIZES = (33, UNBOUNDED_SIZE)
_GOOD = 0.3  # p99 ΔE ITP, under which a bake needs no more points
_VISIBLE = 1.0  # and over which it is refused


def add_looks(config: ocio.Config, files: Files, plan: Plan, used: set[str]) -> list[str]:
    """Returns a note on each look that had to be baked, and any warnings."""
    profile = max(PROFILE, version_of(config))
    target = config_target(profile)
    exact, notes = [], list[str]()
    for spec in plan.recipe.look:
        if (taken := config.getLook(spec.name)) is not None:
            raise BakeError(f'The config already has a look named "{taken.getName()}". Rename the recipe\'s.')
        name, ops = recipe_grade(plan, spec)
        with _naming(spec):
            space = plan.spaces.find(name)
            whole = look_in(space, ops, f'"{spec.name}"')
            notes += whole.notes
            if config.getColorSpace(name) is None:  # an official space that the base config lacks
                space, name, ops = plan.spaces.find(ACES), ACES, whole.steps
            transform = ops[0] if len(ops) == 1 else ocio.GroupTransform(list(ops))
            if needs_baking(transform, target):
                look = _baked(
                    config, ConfigBaker(target, quality=plan.recipe.quality, files=files), transform, space
                )
                notes.append(f"{_label(spec)}: {look.getDescription()}")
            else:
                look = ocio.Look(transform=lower(transform, files, profile))
                exact.append((spec, look.getTransform(), transform, space))
        look.setName(spec.name)
        look.setProcessSpace(name)
        config.addLook(look)
    written = reloaded([held for _, held, _, _ in exact], files, config)
    for function, (spec, _, transform, space) in zip(written, exact, strict=True):
        with _naming(spec):
            require_same(function, ops_function(transform), space)
    for name in sorted(used):
        if config.getLook(name) is None:  # the official look, which the base config lacks
            config.setVersion(*profile)
            config.addLook(ocio.Look(name, ACES, lower(studio().getLook(name).getTransform(), files)))
    return notes


def _label(spec: LookSpec) -> str:
    return f'Look "{spec.name}"' + (f" ({spec.file})" if spec.file else "")


def _naming(spec: LookSpec) -> AbstractContextManager[None]:
    return naming(_label(spec), "It cannot be put in the config")


def _baked(config: ocio.Config, baker: ConfigBaker, transform: ocio.Transform, space: Space) -> ocio.Look:
    """With a 3D LUT for the steps that the profile lacks."""
    source, codes = ops_function(transform), finite(space.from_aces(wide_colours()))
    profile = "Profile {}.{}".format(*baker.target.profile or ())
    for size in _SIZES:
        trial = replace(baker, files={}, size=size)
        held = trial.transform([transform], lambda: codes)
        (written,) = reloaded([held], trial.files, config)
        if (error := bake_error(written, transform, space)) <= _GOOD:
            break
    if error > _VISIBLE:
        raise BakeError(
            f"{profile} cannot hold it, and a bake would be visibly off (p99 ΔE ITP {error:.1f}). "
            "Soften the look, or give a `base` config of a newer profile."
        )
    about = f"{profile} lacks a step of it, which is baked at {size} points (p99 ΔE ITP {error:.2f})."
    look = ocio.Look(transform=held, description=about)
    with suppress(ocio.Exception):  # not every look has an inverse
        look.setInverseTransform(trial.transform([inverted(transform)], lambda: finite(source(codes))))
    baker.files.update(trial.files)
    return look
