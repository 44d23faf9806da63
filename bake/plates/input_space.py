"""Which colour space an image is in: by its tags, else by its name, else by its format's default."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.formats.images.coding import Coding, Tag, UnknownSpaceError
from bake.formats.images.interop import of_space, space_with_id
from bake.formats.images.layers import PLAIN
from bake.formats.images.read import Image
from bake.formats.images.tags import read_tags, reference_codes
from bake.ocio.official import studio
from bake.ocio.spaces import Space, Spaces, official_space
from bake.plates.file_names import by_config, by_our_rules, rule_for


def input_space(image: Image, spaces: Spaces, option: str = "--input") -> tuple[Space, str]:
    """The space, and a phrase that says how it is known. `option` is the way to overrule it."""
    with _advising(image, option):
        tag = read_tags(image)
        return _stated(image, tag, spaces) or (_of_coding(tag.coding, spaces), tag.reason)


def beside_sidecar(
    image: Image, spaces: Spaces, told: Space, reason: str, *, presumed: bool
) -> tuple[Space, str]:
    """The space of an image that another file, such as an AMF, has `told` or only `presumed`."""
    with _advising(image, "--input"):
        try:
            own = _stated(image, read_tags(image), spaces)
        except UnknownSpaceError as error:
            if presumed:
                raise
            return told, f"{reason}, though it {error}"
        if own is None or _same(own[0].coding, told.coding):
            return told, reason
        if presumed:
            return own
        # Plates are often converted after their AMF is written, and the camera's curve would ruin them.
        if own[0].coding.kind == "linear" != told.coding.kind:
            raise UnknownSpaceError(f"is {own[0].name} ({own[1]}), but should be {told.name} ({reason})")
        return told, f"{reason}, though it is {own[0].name} {own[1]}"


@contextmanager
def _advising(image: Image, option: str) -> Iterator[None]:
    try:
        yield
    except UnknownSpaceError as error:
        raise BakeError(f"{image.path} {error}. Name its space with {option}.") from error


def _stated(image: Image, tag: Tag, spaces: Spaces) -> tuple[Space, str] | None:
    """What the tags or else the name say, if either says anything."""
    if not tag.stated:
        named = _of_name(image.path, spaces)
        return (named, "from its name") if named else None
    space = _of_coding(tag.coding, spaces)
    with suppress(UnknownSpaceError):
        if (named := _of_name(image.path, spaces)) and not _same(named.coding, space.coding):
            return space, f"{tag.reason}, though its name says {named.name}"
    return space, tag.reason


def how_read(image: Image, space: str, reason: str) -> str:
    """The space and the reason, then the layer and the levels where there is anything to say."""
    text = f"{space} ({reason})"
    if len(image.layers) > 1 or image.layer.name != PLAIN:
        text += f', layer "{image.layer.name}"'
    if codes := reference_codes(image):
        text += f", with black to white at codes {codes[0]} to {codes[1]}"
    return text


def read_otherwise(image: Image, space: Space, reason: str, config: ocio.Config) -> list[str]:
    """A warning if the space is only the format's default, and a host with `config` would take another."""
    if not reason.startswith("the default for"):
        return []
    hosts = config.getColorSpace(rule_for(image.path, config))
    if (
        hosts is None
        or hosts.isData()
        or hosts.getName() == space.name
        or _same(of_space(hosts), space.coding)
    ):
        return []
    return [
        f"The input has no tags and was read as {space.name}, but a host would read it as {hosts.getName()}, "
        f'by the config\'s file rules. If that is right, add --input "{hosts.getName()}".'
    ]


def misnamed(path: Path, coding: Coding) -> list[str]:
    """A warning if hosts would take an output for another space, going by its name."""
    name = by_our_rules(path)
    if name is None or _same(official_space(name).coding, coding):
        return []
    return [f"The output is {coding.name}, but file rules take its name for {name}. Choose another name."]


def _same(a: Coding, b: Coding) -> bool:
    if a.gamut and b.gamut:
        return (a.gamut, a.encoding) == (b.gamut, b.encoding)
    return a.name == b.name or (a.interop_id is not None and a.interop_id == b.interop_id)


def _of_name(path: Path, spaces: Spaces) -> Space | None:
    """Our rules stand in for those that a config lacks, so that beauty_acescg.exr is never Rec.709."""
    if name := by_config(path, spaces.config):
        coding = Coding(name, "unknown")
    elif name := by_our_rules(path):
        coding = official_space(name).coding
        if coding.kind == "data" and not spaces.fallback:
            return None
    else:
        return None
    return _of_coding(coding, spaces, "has a name that marks it as")


def _of_coding(coding: Coding, spaces: Spaces, verb: str = "is in") -> Space:
    """Only whole names count: a guess would give wrong colour."""
    configs = (spaces.config, studio()) if spaces.fallback else (spaces.config,)
    found = (
        space
        for config in configs
        for space in (
            space_with_id(config, coding.interop_id or coding.name),
            config.getColorSpace(coding.name),
        )
    )
    own = next(filter(None, found), None)
    if coding.gamut:
        if own and not spaces.fallback:
            return Space(own.getName(), coding, spaces.config)
        with suppress(BakeError):
            return spaces.tagged(coding)
    elif own and own.isData():
        raise UnknownSpaceError(f'{verb} "{own.getName()}", which is data, not colour')
    elif own:
        return spaces.colour(own.getName())
    raise UnknownSpaceError(f'{verb} "{coding.name}", which is not a colour space of the config')
