"""The ways in which a page can put a picture through a LUT: one for each input that it may take."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from bake.ocio.spaces import Space, official_space
from bake.reference.aces2.output_transform import Aces2
from bake.reference.arrays import ColourFunction, Colours
from bake.reference.displays import BT1886, SRGB
from bake.reference.gamuts import REC709
from bake.transforms.lut_identity import Identity
from bake.transforms.signal import Signal

_GRADED_IN = ("ACEScct", "ARRI LogC3 (EI800)", "ARRI LogC4", "S-Log3 S-Gamut3.Cine")
_VIDEO = Signal.of_display(BT1886).light
_FLAT = Signal.of_display(SRGB).light  # which the page shows as the code values themselves


@dataclass(frozen=True, eq=False)
class Reading:
    """`before` and `after` go from the code values of `axis` to light. Readings share them where they can."""

    title: str
    axis: Space
    before: ColourFunction
    after: ColourFunction
    sides: tuple[str, str]  # what the two are
    peak: float = 1.0  # of the light, in hundreds of nits
    is_rendered: bool = True  # `before` is a picture to judge colour against, and not a flat log one


@cache
def _aces_2() -> Aces2:
    return Aces2(100, REC709)


def _rendered(aces: Colours) -> Colours:
    return _aces_2().forward(aces) @ _aces_2().to_xyz.T


def readings_of(found: Identity, lut: ColourFunction, own: Space | None) -> list[Reading]:
    """`lut` stands in for the file's own function. `own` is the space of a picture that is not linear."""
    readings = list((_as_view if found.display else _as_look)(found, lut))
    if own:
        light = Signal.of_display(found.display).light if found.display else _FLAT
        peak, sides = max((found.peak_nits or 0) / 100, 1), ("As it is", "Through the LUT")
        plain = Reading("The picture's own values", own, _FLAT, lambda codes: light(lut(codes)), sides, peak)
        readings.insert(len(readings) if found.display else 0, plain)
    return readings


def _as_view(found: Identity, lut: ColourFunction) -> Iterator[Reading]:
    assert found.display is not None
    light, log = Signal.of_display(found.display).light, official_space("ACEScct")
    peak = max((found.peak_nits or 0) / 100, 1) if found.display.is_hdr else 1.0

    def shown(codes: Colours) -> Colours:
        return light(lut(codes))

    def from_log(space: Space) -> ColourFunction:
        return lambda codes: shown(space.from_aces(log.to_aces(codes)))

    for space in (official_space(each.space) for each in found.candidates):
        axis, after = (log, from_log(space)) if space.is_linear else (space, shown)
        yield Reading(
            space.name, axis, _FLAT, after, (f"{axis.name}, with no LUT", "Through the LUT"), peak, False
        )


def _as_look(found: Identity, lut: ColourFunction) -> Iterator[Reading]:
    """Its result is seen through ACES 2.0, unless it works on video."""
    log, sides = official_space("ACEScct"), ("Without it", "With it")

    @cache
    def seen_from(axis: Space) -> ColourFunction:
        return lambda codes: _rendered(axis.to_aces(codes))

    def between(source: Space, result: Space) -> Reading:
        axis = log if source.is_linear else source
        given: Callable[[Colours], Colours] = (
            np.asarray if axis is source else lambda c: source.from_aces(log.to_aces(c))
        )
        title = source.name + f" to {result.name}" * (result is not source) + ", under ACES 2.0"
        return Reading(
            title, axis, seen_from(axis), lambda c: _rendered(result.to_aces(lut(given(c)))), sides
        )

    def on_video(result: ColourFunction, title: str) -> Reading:
        return Reading(
            title,
            log,
            seen_from(log),
            lambda c: result(lut(BT1886.encode(seen_from(log)(c)).clip(0, 1))),
            sides,
        )

    named = [official_space(each.space) for each in found.candidates[:4]]
    if found.kind == "conversion" and named:
        result = official_space(found.converts_to[0] if found.converts_to else "ACES2065-1")
        yield from (between(source, result) for source in named[:2])
        return
    if found.kind == "inverse":
        yield on_video(seen_from(log), "Rec.709 video to ACEScct, under ACES 2.0")
        return
    suffix = found.path.suffix.lower()
    usual = ["ACES2065-1"] * (suffix in (".clf", ".ctf")) + list(
        _GRADED_IN[: 4 if suffix in (".cc", ".ccc", ".cdl") else 2]
    )
    spaces = list(dict.fromkeys([*named, *map(official_space, usual)]))[:4]
    video = [on_video(_VIDEO, "Rec.709 video")]
    is_video_first = not named and suffix not in (".cc", ".ccc", ".cdl", ".clf", ".ctf")
    yield from (
        *video * is_video_first,
        *(between(space, space) for space in spaces),
        *video * (not is_video_first),
    )
