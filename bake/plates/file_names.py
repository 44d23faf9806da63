"""The colour space that a file's name states, by a config's file rules or by ours."""

import re
from collections.abc import Iterable
from pathlib import Path

import PyOpenColorIO as ocio

_STILLS = ("exr", "tx", "tif", "tiff", "png", "jpg", "jpeg", "tga", "dpx", "hdr")
_DATA_MAPS = (
    *("normal", "normals", "nrm", "roughness", "metallic", "metalness"),
    *("height", "displacement", "disp", "bump", "ao", "opacity"),
)
# The last word of a file's name, before any resolution, frame or tile number. The first match wins.
_ENDINGS = {
    "Raw": _DATA_MAPS,
    "ACEScg": ("acescg", "lin_ap1", "lin_ap1_scene"),
    "ACES2065-1": ("aces2065-1", "aces2065_1", "lin_ap0", "lin_ap0_scene"),
    "ACEScct": ("acescct",),
    "Linear Rec.709 (sRGB)": ("lin_rec709", "lin_rec709_scene", "lin_srgb", "linear_rec709", "linear_srgb"),
    "sRGB Encoded Rec.709 (sRGB)": ("srgb", "srgb_texture", "srgb_rec709_scene"),
    "ARRI LogC3 (EI800)": ("logc3",),
    "ARRI LogC4": ("logc4",),
}
_NUMBERS = r"([._-]([0-9]+[kK]?|#+|%[0-9]*d|<UDIM>))*"
_PATH_SEARCH = "ColorSpaceNamePathSearch"  # the rule that looks for any space's name


def any_case(words: Iterable[str]) -> str:
    """OpenColorIO's regular expressions have no flag for case."""
    spelled = ("".join(f"[{c}{c.upper()}]" if c.isalpha() else c for c in word) for word in words)
    return f"({'|'.join(spelled)})"


OUR_RULES = {  # by the official config's name for the space
    space: rf".*[._-]{any_case(words)}{_NUMBERS}\.{any_case(_STILLS)}$" for space, words in _ENDINGS.items()
}


def by_our_rules(path: Path) -> str | None:
    return next((space for space, pattern in OUR_RULES.items() if re.match(pattern, path.name)), None)


def rule_for(path: Path, config: ocio.Config) -> str:
    """The space that a host takes, whichever rule gives it."""
    return str(
        config.getColorSpaceFromFilepath(path.absolute().as_posix().encode(errors="replace").decode())[0]
    )


def by_config(path: Path, config: ocio.Config) -> str | None:
    """A rule that any file with this suffix would match is only a default, and does not count."""
    for folder in (f"{path.absolute().parent.as_posix()}/", ""):
        text = (folder + path.name).encode(errors="replace").decode()
        space, index = config.getColorSpaceFromFilepath(text)
        if index >= config.getColorSpaceFromFilepath("/~/" * bool(folder) + "~" + path.suffix)[1]:
            continue
        if config.getFileRules().getName(index) != _PATH_SEARCH:
            return str(space)
        # It would find "lin" in "berlin.exr", or in a folder's name.
        found = config.getColorSpace(space)
        words = "|".join(map(re.escape, (found.getName(), *found.getAliases())))
        if not folder and re.search(rf"(?<![a-z0-9])({words})(?![a-z0-9])", path.stem, re.IGNORECASE):
            return str(space)
    return None
