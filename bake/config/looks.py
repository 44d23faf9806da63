"""Looks, as transforms for a config and as functions for the reference."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import PyOpenColorIO as ocio

from bake.config.source import ACES, FORWARD, INVERSE, colour_function, explained, inverted, processor, studio
from bake.config.spaces import find_space, space_config, space_encoding, space_transform
from bake.errors import BakeError
from bake.formats.cdl import CDL_SUFFIXES, Cdl, read_cdl
from bake.formats.lutfile import LEGAL_BLACK, LEGAL_WHITE, read_lut
from bake.names import match
from bake.reference.arrays import ColourFunction

if TYPE_CHECKING:
    from bake.recipe.looks import LookSpec
    from bake.recipe.plan import Plan

_ALIASES = {"ACES 1.3 Reference Gamut Compression": ("RGC",)}


class Look(NamedTuple):
    space: str
    transform: ocio.Transform  # holds its data


def find_look(plan: "Plan", name: str) -> str:
    """The full name of a look in the recipe, its base config or the official config."""
    names = [look.name for look in plan.recipe.look]
    names += [*space_config(plan).getLookNames(), *studio().getLookNames()]
    return match(name, {known: _ALIASES.get(known, ()) for known in names}, "look")


def load_look(plan: "Plan", spec: "LookSpec") -> Look:
    try:
        if spec.file is not None:
            look = _from_file(plan.inputs[spec.file], spec.id)
        else:
            look = Look("ACEScct", _cdl(Cdl(spec.slope, spec.offset, spec.power, spec.saturation)))
        space = find_space(spec.space or look.space, plan)
        if space_encoding(space, plan) == "data":
            raise BakeError(f'"{space}" holds data, not colour. Set space to the one the look was made in.')
    except BakeError as error:
        raise BakeError(f'Look "{spec.name}": {error}') from error
    return Look(space, look.transform)


def look_function(plan: "Plan", names_or_files: Sequence[str], inverse: bool = False) -> ColourFunction:
    """The looks in order, from ACES2065-1 to ACES2065-1. Each is a name, or the path of a CDL or a LUT."""
    steps = ocio.GroupTransform([_in_aces(plan, name) for name in names_or_files])
    with explained(f"Cannot {'invert' if inverse else 'apply'} the look {', '.join(names_or_files)}"):
        return colour_function(processor(steps, INVERSE if inverse else FORWARD))


def _in_aces(plan: "Plan", name: str) -> ocio.Transform:
    specs = {spec.name: spec for spec in plan.recipe.look}
    try:
        # A name with a suffix is tried as a file first, so that "warm.cc" never picks the look "Warm CC".
        found = None if name not in specs and _is_lut_name(name) else find_look(plan, name)
    except BakeError as error:
        if not Path(name).is_file():
            raise BakeError(f"{error} A look can also be the path of a CDL or a LUT.") from error
        found = None
    if found is not None and found not in specs:
        config = space_config(plan) if space_config(plan).getLook(found) else studio()
        with explained(f'Cannot load the look "{found}"'):
            return config.getProcessor(ocio.LookTransform(ACES, ACES, found)).createGroupTransform()
    look = _from_file(Path(name), None) if found is None else load_look(plan, specs[found])
    to_aces = space_transform(look.space, plan)
    return ocio.GroupTransform([inverted(to_aces), look.transform, to_aces])


def _is_lut_name(name: str) -> bool:
    return Path(name).suffix[1:].lower() in {suffix for _, suffix in ocio.FileTransform.getFormats()}


def _from_file(path: Path, correction: str | None) -> Look:
    suffix = path.suffix.lower()
    if suffix in CDL_SUFFIXES:
        return Look("ACEScct", _cdl(read_cdl(path, correction)))
    if correction is not None:
        raise BakeError(f"id chooses a correction in a CDL file, and {path} is not one. Remove id.")
    lut = read_lut(path)
    legal = ocio.RangeTransform(0, 1, LEGAL_BLACK, LEGAL_WHITE)
    legal.setStyle(ocio.RANGE_NO_CLAMP)
    steps = [legal] * lut.video_in + [lut.transform] + [inverted(legal)] * lut.video_out
    return Look("ACES2065-1" if suffix in (".clf", ".ctf") else "ACEScct", ocio.GroupTransform(steps))


def _cdl(values: Cdl) -> ocio.Transform:
    """Unclamped: the ASC's clamp to [0, 1] would cut the highlights off a log image."""
    return ocio.CDLTransform(values.slope, values.offset, values.power, values.saturation)
