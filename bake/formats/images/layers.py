"""Which channels of a file are the picture."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import OpenImageIO as oiio

from bake.errors import BakeError
from bake.names import listed, match, quoted

PLAIN = "RGBA"  # stands for the channels that have no layer's name

# What renderers call the finished picture, without case, spaces or underscores.
_BEAUTY = re.compile(
    r"(.*\.)?(rgba|beauty|combined)"  # Arnold, Nuke, Redshift; Blender puts its view layer first
    r"|c|ci"  # Karma and Mantra; RenderMan
    r"|rgb|rgbcolou?r|image|finalimage|finalcolou?r"
)
_COMPOSITE = ("composite.combined", "composite")  # Blender's compositor, which has the view layers as inputs
_NUMBERED_PART = re.compile(r"(subimage|part)?\d*")
_SHORT = {"red": "r", "green": "g", "blue": "b", "alpha": "a", "grey": "y", "gray": "y", "luminance": "y"}
_LISTED = 40
_UNRANKED = 9


@dataclass(frozen=True)
class Layer:
    name: str
    part: int
    colour: tuple[int, ...]  # red, green and blue, or one grey channel
    alpha: int | None
    rank: int  # 0 is most plainly the picture
    later_view: bool  # as the second eye of a stereo pair is


def list_layers(specs: Sequence[oiio.ImageSpec]) -> list[Layer]:
    """Every RGB or grey layer, each under a name of its own."""
    views = [view for spec in specs for view in _views(spec)]
    layers = [layer for part in range(len(specs)) for layer in _layers_of(specs, part, views)]
    counts = Counter(layer.name for layer in layers)
    return [
        replace(layer, name=f"{specs[layer.part].get_string_attribute('name') or layer.part}/{layer.name}")
        if counts[layer.name] > 1
        else layer
        for layer in layers
    ]


def choose_layer(path: Path, specs: Sequence[oiio.ImageSpec], layers: list[Layer], name: str | None) -> Layer:
    """The layer that `name` means, or else the one that is plainly the picture."""
    if not layers:
        names = ", ".join(specs[0].channelnames[:8])
        raise BakeError(f"{path} has no picture, only the channels {names}. It needs R, G and B, or Y.")
    if name is not None:
        return _named(path, specs, layers, name)
    best = min((layer.later_view, layer.rank) for layer in layers)
    found = [layer for layer in layers if (layer.later_view, layer.rank) == best]
    if len(found) > 1 and found[0].rank:  # of pages with no names, every viewer shows the first
        raise BakeError(f"No layer of {path} is plainly the picture. {_choices(layers)}")
    return found[0]


def _choices(layers: list[Layer]) -> str:
    return f"Choose with --layer from {listed([quoted([layer.name]) for layer in layers], _LISTED)}."


def _named(path: Path, specs: Sequence[oiio.ImageSpec], layers: list[Layer], name: str) -> Layer:
    by_name = {layer.name: layer for layer in layers}
    words = {key: re.split(r"[./]", key) + ["RGB"] * (key == PLAIN) for key in by_name}
    whole = [key for key in by_name if key.casefold() == name.casefold()]
    if name in by_name or len(whole) == 1:
        return by_name.get(name) or by_name[whole[0]]
    # N, Z and depth are names of data, and must not be taken for parts of other names.
    data = {word.casefold() for spec in specs for channel in spec.channelnames for word in channel.split(".")}
    known = any(name.casefold() == word.casefold() for spellings in words.values() for word in spellings)
    try:
        if known or (len(name) > 2 and name.casefold() not in data):
            return by_name[match(name, words, "layer")]
    except BakeError:
        pass
    raise BakeError(f'"{name}" does not name one colour layer of {path}. {_choices(layers)}')


def _views(spec: oiio.ImageSpec) -> list[str]:
    views = spec.getattribute("multiView") or spec.get_string_attribute("view") or ()
    return [str(view) for view in (views if isinstance(views, tuple) else [views])]


def _layers_of(specs: Sequence[oiio.ImageSpec], part: int, views: list[str]) -> Iterator[Layer]:
    spec = specs[part]
    groups: dict[str, dict[str, int]] = {}
    for index, name in enumerate(spec.channelnames):
        prefix, _, channel = name.rpartition(".")
        groups.setdefault(prefix, {})[_SHORT.get(channel.casefold(), channel.casefold())] = index
    part_name = spec.get_string_attribute("name") if len(specs) > 1 else ""
    for prefix, channels in groups.items():
        if not (colour := _colour(channels)):
            continue
        words = (prefix or part_name).split(".")
        view = next((word for word in words if word in views), spec.get_string_attribute("view"))
        title = re.sub(r"[ _]", "", ".".join(word for word in words if word not in views).casefold())
        rank = _rank(title.removesuffix(view.casefold()), bool(prefix), len(colour) == 1)
        if spec.get_string_attribute("colorInteropID") == "data":
            rank = _UNRANKED + 1
        alpha = channels.get("a", groups.get("", {}).get("a"))
        name = prefix or part_name or PLAIN
        yield Layer(name, part, colour, alpha, rank, view in views and view != views[0])


def _colour(channels: dict[str, int]) -> tuple[int, ...]:
    present = [channels[name] for name in "rgb" if name in channels]
    if len(present) == 3:
        return tuple(present)
    if "y" in channels and "x" not in channels:
        return (channels["y"],)
    return tuple(present) if len(present) == 1 else ()  # writers name a lone channel after any of the three


def _rank(title: str, prefixed: bool, grey: bool) -> int:
    plain = not title or (not prefixed and _NUMBERED_PART.fullmatch(title))
    if grey:
        return _UNRANKED if plain or _BEAUTY.fullmatch(title) else _UNRANKED + 1
    if plain:
        return 0
    if title in _COMPOSITE:
        return 2
    if _BEAUTY.fullmatch(title):
        return 3 if prefixed or "." in title else 1
    return _UNRANKED if prefixed else 4
