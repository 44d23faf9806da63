"""The page's plots, as the points of SVG lines. Each is drawn in a box of 100 by 100."""

from typing import NamedTuple

import numpy as np

from bake.fit.interpolation import grid
from bake.measure.colour_sets import hue_wheel
from bake.reference.arrays import ColourFunction, Colours, Floats
from bake.reference.gamuts import AP0, P3_D65, REC709, REC2020, conversion
from bake.transforms.signal import ACES_TO_XYZ
from bake.verify.inspect.readings import Reading

HUE_SPAN, MOST_SATURATION = 30, 2  # degrees each way, and a ratio
_HUES = np.arange(0.0, 361, 5)
_UV_CORNER, _UV_SIDE = np.array([0.0, 0.05]), 0.6
_RAYS = 120


def line(x: Floats, y: Floats) -> str:
    """From values that run from 0 to 1, with y upwards."""
    x, y = (np.nan_to_num(each).clip(-0.02, 1.02) for each in (x, y))
    return " ".join(f"{100 * a:.1f},{100 - 100 * b:.1f}" for a, b in zip(x, y, strict=True))


def _uv(xyz: Colours) -> Floats:
    return xyz[..., :2] * [4, 9] / np.maximum(xyz @ [1, 15, 3], 1e-9)[..., None]


_WHITE = _uv(REC709.to_xyz.sum(axis=1))


def _from_white(xyz: Colours) -> Floats:
    """CIE 1976 u′v′ as a complex number, whose angle is a hue and whose size is a saturation."""
    return (_uv(xyz) - _WHITE) @ [1, 1j]


def _outline(uv: Floats) -> str:
    return line(*((uv - _UV_CORNER) / _UV_SIDE).T)


TRIANGLES = {
    name: _outline(_uv(g.to_xyz.T))
    for name, g in (("Rec.709", REC709), ("P3", P3_D65), ("Rec.2020", REC2020))
}


class ColourChanges(NamedTuple):
    hue: str
    saturation: str
    caption: str


def colour_changes(reading: Reading) -> ColourChanges:
    """Of a ring of fairly strong Rec.709 colours, as bright as a grey card."""
    rgb = hue_wheel(_HUES, 0.7)
    aces = 0.18 * rgb / (rgb @ REC709.to_xyz[1])[:, None] @ conversion(REC709, AP0, adapt=True).T
    codes = reading.axis.from_aces(aces)
    before = _from_white(reading.before(codes) if reading.is_rendered else aces @ ACES_TO_XYZ.T)
    change = _from_white(reading.after(codes)) / np.where(np.abs(before) > 1e-4, before, np.inf)
    turns, ratios = np.degrees(np.angle(change)) * (np.abs(change) > 0.02), np.abs(change)
    caption = (
        f"Hues turn by up to {np.abs(turns).max():.0f}°, and saturation is {ratios.min():.0%} to "
        f"{ratios.max():.0%} of {'what it was' if reading.is_rendered else 'the scene’s'}."
    )
    return ColourChanges(
        line(_HUES / 360, 0.5 + turns / (2 * HUE_SPAN)), line(_HUES / 360, ratios / MOST_SATURATION), caption
    )


class Reach(NamedTuple):
    outline: str
    share: float  # of Rec.709's area


def gamut_reached(light: ColourFunction) -> Reach:
    """The most saturated result in each direction, of those over half a nit."""
    xyz = light(grid(25).reshape(-1, 3))
    points = _from_white(xyz[xyz[:, 1] > 0.005])
    rays = (np.angle(points) / (2 * np.pi) * _RAYS).round().astype(int) % _RAYS
    order = np.lexsort((np.abs(points), rays))
    ends = points[order][np.diff(rays[order], append=_RAYS) > 0] if len(points) else np.zeros(1, complex)
    for _ in range(4):  # a dent only shows where no sample fell
        turns = ((ends - np.roll(ends, 1)).conj() * (np.roll(ends, -1) - ends)).imag
        ends = ends[turns > 0] if (turns > 0).sum() > 2 else ends
    corners = _from_white(REC709.to_xyz.T)
    area, whole = (abs((each.conj() * np.roll(each, -1)).imag.sum()) for each in (ends, corners))
    return Reach(_outline(np.column_stack([ends.real, ends.imag]) + _WHITE), float(area / whole))
