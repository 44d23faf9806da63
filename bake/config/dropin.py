"""The official studio config's spaces, roles, looks and rules, as a profile-2.1 config with no displays."""

import copy
from collections.abc import Sequence

import PyOpenColorIO as ocio

from bake.amf.ids import amf_ids, describe_ids
from bake.compile.config_files import Files, lower
from bake.config.file_rules import file_rules
from bake.config.new_keys import interchange_to_description
from bake.config.view_transforms import BakedView
from bake.formats.profiles import PROFILE
from bake.ocio.config_io import all_spaces
from bake.ocio.official import EXTRA_ROLES, studio
from bake.ocio.processors import FORWARD, INVERSE

UNTONEMAPPED, VIDEO = "Un-tone-mapped", "Video (colorimetric)"
SCENE_RULE, VIDEO_RULE = "Any Scene-linear or Log", "Any Video"
SPACE_DIRECTIONS = (ocio.COLORSPACE_DIR_TO_REFERENCE, ocio.COLORSPACE_DIR_FROM_REFERENCE)


def drop_in(files: Files) -> ocio.Config:
    """Tables that profile 2.1 has no built-in for are added to `files`."""
    official, config = studio(), ocio.Config()
    config.setVersion(*PROFILE)
    for space in all_spaces(official):
        config.addColorSpace(lower_space(space, files))
    for role, name in (*official.getRoles(), *EXTRA_ROLES.items()):
        config.setRole(role, name)
    for named in map(copy.deepcopy, official.getNamedTransforms(ocio.NAMEDTRANSFORM_ALL)):
        for direction in (FORWARD, INVERSE):
            if (transform := named.getTransform(direction)) is not None:
                named.setTransform(lower(transform, files), direction)
        config.addNamedTransform(named)
    for look in map(copy.deepcopy, official.getLooks()):
        look.setTransform(lower(look.getTransform(), files))
        interchange_to_description(look)
        config.addLook(look)
    for name in (UNTONEMAPPED, VIDEO):
        config.addViewTransform(official.getViewTransform(name))
    config.setDefaultViewTransformName(UNTONEMAPPED)
    config.setInactiveColorSpaces(official.getInactiveColorSpaces())
    config.setViewingRules(official.getViewingRules())
    config.setFileRules(file_rules())
    return config


def lower_space(original: ocio.ColorSpace, files: Files) -> ocio.ColorSpace:
    space = copy.deepcopy(original)
    interchange_to_description(space)
    space.setInteropID("")  # older releases warn about the key; hosts also find the ID among the aliases
    for direction in SPACE_DIRECTIONS:
        if (transform := space.getTransform(direction)) is not None:
            space.setTransform(lower(transform, files), direction)
    return space


def add_amf_ids(config: ocio.Config, views: Sequence[BakedView]) -> None:
    """A view with an official name is that rendering, so its view transforms take the official IDs."""
    for view in views:
        if (official := studio().getViewTransform(view.name)) is not None:
            used = (config.getDisplayViewTransformName(d, view.name) for d in config.getDisplaysAll())
            for name in {view.name, *used}:
                if (transform := config.getViewTransform(name)) is not None:
                    describe_ids(transform, amf_ids(official))
