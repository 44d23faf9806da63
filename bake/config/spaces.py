"""The colour spaces that a plan's config has, by name, and the conversions to and from ACES2065-1."""

from functools import lru_cache
from typing import TYPE_CHECKING

import PyOpenColorIO as ocio

from bake.config.displays import display_space
from bake.config.dropin import EXTRA_ALIASES, EXTRA_ROLES
from bake.config.source import (
    ACES,
    STUDIO,
    all_spaces,
    colour_function,
    explained,
    open_config,
    processor,
    require_role,
    studio,
)
from bake.names import match
from bake.reference.arrays import ColourFunction
from bake.reference.displays import DISPLAYS

if TYPE_CHECKING:
    from bake.recipe.plan import Plan


@lru_cache(maxsize=4)
def space_config(plan: "Plan | None") -> ocio.Config:
    """The config that defines the plan's spaces: its base, or the official one with the plan's displays."""
    if plan is not None and plan.base is not None:
        config = open_config(plan.base)
        require_role(config, ACES, str(plan.base))
        return config
    custom = [d for d in plan.displays.values() if d.name not in DISPLAYS] if plan else []
    config = open_config(STUDIO) if custom else studio()
    for display in custom:
        with explained(f'The display "{display.name}" needs another name'):
            config.addColorSpace(display_space(display))
    return config


def list_spaces(plan: "Plan | None" = None) -> dict[str, tuple[str, ...]]:
    """Each space's name, with its aliases and roles."""
    config = space_config(plan)
    ours = plan is None or plan.base is None
    spaces = {space.getName(): tuple(space.getAliases()) for space in all_spaces(config)}
    extras = [(alias, name) for name, aliases in EXTRA_ALIASES.items() for alias in aliases]
    for other, name in (*config.getRoles(), *((*EXTRA_ROLES.items(), *extras) if ours else ())):
        if (canonical := config.getCanonicalName(name)) in spaces:
            spaces[canonical] += (other,)
    return spaces


def _find(name: str, plan: "Plan | None") -> tuple[ocio.Config, ocio.ColorSpace]:
    # Image tags and defaults use the official names, which a base config need not have.
    for config in (space_config(plan), studio()):
        if (space := config.getColorSpace(name)) is not None:
            return config, space
    config = space_config(plan)
    return config, config.getColorSpace(match(name, list_spaces(plan), "colour space"))


def find_space(name: str, plan: "Plan | None" = None) -> str:
    """The full name of the space that `name` means: in any case, by alias or role, or by a part."""
    return _find(name, plan)[1].getName()


def space_encoding(name: str, plan: "Plan | None" = None) -> str:
    """OpenColorIO's word for it: scene-linear, log, sdr-video, hdr-video, data and so on."""
    config, space = _find(name, plan)
    if space.isData():
        return "data"
    linear = not space.getEncoding() and config.isColorSpaceLinear(
        space.getName(), ocio.REFERENCE_SPACE_SCENE
    )
    return "scene-linear" if linear else space.getEncoding()


def space_transform(name: str, plan: "Plan | None" = None) -> ocio.Transform:
    """The operators from the space to ACES2065-1. They hold their tables, and need no config or file."""
    config, space = _find(name, plan)
    with explained(f'The colour space "{space.getName()}" cannot be converted to ACES2065-1'):
        return config.getProcessor(space.getName(), ACES).createGroupTransform()


def to_aces(name: str, plan: "Plan | None" = None) -> ColourFunction:
    return colour_function(processor(space_transform(name, plan)))


def from_aces(name: str, plan: "Plan | None" = None) -> ColourFunction:
    config, space = _find(name, plan)
    with explained(f'ACES2065-1 cannot be converted to the colour space "{space.getName()}"'):
        return colour_function(config.getProcessor(ACES, space.getName()))
