"""The colour space that an ACES transform ID stands for."""

import re
from functools import cache

import PyOpenColorIO as ocio

from bake.amf.academy_spaces import OTHER_SPACES
from bake.amf.equivalents import id_key
from bake.amf.ids import Described, items_by_amf_id
from bake.amf.output_ids import PREFIX
from bake.ocio.config_io import open_config
from bake.ocio.official import studio
from bake.ocio.spaces import Space, official_space, space_of

ACES_1 = "ocio://studio-config-v2.2.0_aces-v1.3_ocio-v2.4"
_OFFICIAL_SPACES = {  # whose IDs the official configs lack
    id_key("CSC.Academy.Unity.a2.v1"): "ACES2065-1",
    id_key("CSC.Leica.LLog_BT2020_to_ACES.a2.v1"): "L-Log Rec.2020",
    id_key("CSC.Leica.ACES_to_LLog_BT2020.a2.v1"): "L-Log Rec.2020",
}
# The official config for ACES 1 has these, and the Academy's list does not.
_UNLISTED = re.compile(r"ACEScsc\.Academy\.(LogC4|DaVinci)|IDT\.(Panasonic|RED)\.")
# What the schema and the Academy's validator allow, by the version of ACES.
_AS_INPUT = {1: r"v1\.5:(ACEScsc\..*_to_ACES\.a1\.\d\.\d|IDT\..*)", 2: r"v2\.0:CSC\..*_to_ACES\..*"}
_AS_WORKING_SPACE = {1: r"v1\.5:ACEScsc\..*_to_ACES\..*", 2: _AS_INPUT[2]}


@cache
def aces_1() -> ocio.Config:
    return open_config(ACES_1)


@cache
def official_items(version: int) -> dict[str, tuple[str, list[Described]]]:
    """Of the official config for that version of ACES: each ID and its items, by its key."""
    found = items_by_amf_id(studio() if version == 2 else aces_1())
    return {id_key(name): (name, items) for name, items in found.items()}


def items_for(transform_id: str) -> list[Described]:
    key = id_key(transform_id)
    return next((official_items(v)[key][1] for v in (2, 1) if key in official_items(v)), [])


def space_for(transform_id: str) -> Space | None:
    """Whichever way the ID converts."""
    spaces = [item for item in items_for(transform_id) if isinstance(item, ocio.ColorSpace)]
    if spaces and spaces[0].getReferenceSpaceType() == ocio.REFERENCE_SPACE_SCENE:
        return official_space(spaces[0].getName())
    key = id_key(transform_id)
    for name, (ids, steps) in OTHER_SPACES.items():
        if key in map(id_key, (*ids, *map(_other_way, ids))):
            return space_of(name, ocio.GroupTransform(steps()))
    return official_space(_OFFICIAL_SPACES[key]) if key in _OFFICIAL_SPACES else None


def _other_way(transform_id: str) -> str:
    return re.sub(r"(\w+)_to_ACES\.", r"ACES_to_\1.", transform_id)


def listed_ids(version: int, *, working: bool = False) -> dict[str, str]:
    """By a space's name, its ID to ACES2065-1 in the Academy's list: as an input, or as a CDL's space."""
    pairs = [(items[0].getName(), name) for name, items in official_items(version).values()]
    pairs += [(space, name) for space, (ids, _) in OTHER_SPACES.items() for name in ids]
    allowed = re.compile(PREFIX + (_AS_WORKING_SPACE if working else _AS_INPUT)[version])
    usable = [pair for pair in pairs if allowed.fullmatch(pair[1]) and not _UNLISTED.search(pair[1])]
    return dict(sorted(usable, key=lambda pair: ":IDT." not in pair[1]))  # a conversion's, where both exist
