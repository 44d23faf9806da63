"""Tells from a LUT's greys what it gives, and which inputs fit.

Each input's greys go through the LUT, and are set beside tone curves of each kind, at any usual exposure and
contrast. With the saturation that the LUT adds beside grey, that tells the output and a family of
inputs, but not the camera: several logs agree on every grey.
"""

from functools import cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bake.ocio.official import studio
from bake.ocio.spaces import official_space
from bake.reference.aces2.jmh import grey_to_lightness, lightness_to_grey
from bake.reference.aces2.tonescale import Tonescale
from bake.reference.arrays import ColourFunction, Floats
from bake.reference.encodings import Gamma, Hlg, Pq, Srgb
from bake.reference.gamuts import AP0, P3_D65, REC709, REC2020, Gamut, conversion

Output: TypeAlias = Literal["sdr", "pq", "hlg", "log", "linear", "unknown"]
DISPLAY_OUTPUTS: tuple[Output, ...] = ("sdr", "pq", "hlg")

LINEAR_INPUTS = ("ACES2065-1", "ACEScg", "Linear Rec.709 (sRGB)")
LEVELS = np.linspace(0, 1, 101)
_STOPS = np.array([-20.0, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8])  # the first is black
_EXPOSURES, _CONTRASTS = (
    each.ravel() for each in np.meshgrid(np.arange(-2, 2.1, 0.2), np.exp(np.arange(-0.4, 0.61, 0.07)))
)
# Costs are squared standard deviations. These are the usual exposure and contrast against ACES 2.0's.
_USUAL = ((_EXPOSURES - 0.25) / 0.4) ** 2 + ((np.log(_CONTRASTS) - 0.03) / 0.11) ** 2
_RARE_INPUTS = (
    "ACEScc",
    "ADX10",
    "Apple Log 2",
    "Venice",
    "CanonLog ",
    "Cineon",
    "F-Gamut C",
    "L-Log",
    "T-Log",
)
_RARE = 2.0
CLOSE = 2.5  # a reading that costs this much more than the best may still be the true one
POOR = 9.0  # a plain LUT costs less, and a creative one may cost more
_NO_FIT = 36.0
_EXACT = 0.006  # in code values: how closely a conversion's greys follow its formula


class _Kind(NamedTuple):
    """SDR LUTs are often creative, and HDR ones seldom are, so those must fit more closely."""

    room: float  # for each grey, against SDR's
    black: float  # the usual lift, in code values
    gamuts: tuple[tuple[Gamut, float], ...]  # each with what its rarity costs
    saturation: float  # what it adds, against the plain matrix from the input's gamut
    most: float  # that an odd saturation can cost


_KINDS: dict[Output, _Kind] = {
    "sdr": _Kind(1.0, 0.06, ((REC709, 0), (P3_D65, 1), (REC2020, 1.5)), 0.92, 4),
    "pq": _Kind(0.8, 0.025, ((REC2020, 0), (P3_D65, 1)), 0.97, 9),
    "hlg": _Kind(0.7, 0.025, ((REC2020, 0),), 1.06, 9),
}


class GreyFit(NamedTuple):
    output: Output
    costs: dict[str, float]  # of the inputs that fit, the likeliest first
    others: dict[Output, dict[str, float]]  # the same for each kind of display
    converts_to: tuple[str, ...] = ()  # the spaces that it may give, if it is a conversion


@cache
def log_inputs() -> tuple[str, ...]:
    """ADX16 keeps its picture in too few of a LUT's cells."""
    spaces = studio().getColorSpaces()
    return tuple(
        each.getName() for each in spaces if each.getEncoding() == "log" and each.getName() != "ADX16"
    )


@cache
def _codes() -> Floats:
    """For each input, its value at each of _STOPS."""
    greys = np.outer(0.18 * np.exp2(_STOPS), np.ones(3))
    logs = [official_space(name).from_aces(greys)[:, 1] for name in log_inputs()]
    return np.array([*logs, *[greys[:, 1]] * len(LINEAR_INPUTS)])


@cache
def _saturations(gamut: Gamut) -> Floats:
    """For each input, how much its matrix to a gamut spreads the channels of a colour near grey."""
    to_gamut, spaces = conversion(AP0, gamut, adapt=True), (*log_inputs(), *LINEAR_INPUTS)
    return np.array([_spread(to_gamut @ _slopes(name)) for name in spaces])


@cache
def _slopes(name: str) -> Floats:
    space = official_space(name)
    return _jacobian(space.to_aces, space.from_aces(np.full(3, 0.18)), 0.01)


def _jacobian(function: ColourFunction, grey: Floats, step: float) -> Floats:
    above, below = function(grey + step * np.array([np.eye(3), -np.eye(3)]))
    return (above - below).T


def _spread(matrix: Floats) -> float:
    """The gain across the grey axis, against that along it."""
    along = matrix.sum() / 3
    return float((np.trace(matrix) - along) / 2 / along) if along > 1e-9 else 0.0


@cache
def _curves() -> list[tuple[Output, float, Floats]]:
    """A kind, what its rarity costs, and its code values for each exposure and contrast."""
    scene = 0.18 * np.exp2(_CONTRASTS[:, None] * _STOPS + _EXPOSURES[:, None])

    def light(nits: float) -> Floats:
        return lightness_to_grey(Tonescale(nits / 100).forward(grey_to_lightness(scene)))

    def hlg(light: Floats) -> Floats:
        return Hlg().encode(light[..., None].clip(0, 10) * np.ones(3))[..., 0]

    darker = light(1000) ** 2 / (light(1000) + 0.003)  # in the shadows
    return [
        ("sdr", 0, Gamma(2.4).encode(light(100)).clip(0, 1)),
        ("sdr", 1, Srgb().encode(light(100)).clip(0, 1)),
        ("sdr", 1, (1.06 * Gamma(2.4).encode(light(100))).clip(0, 1) ** 1.06),
        ("sdr", 6, Gamma(2.4).encode(0.56 * scene).clip(0, 1)),  # with no tone curve
        *(
            ("pq", cost, Pq().encode(light(nits)))
            for nits, cost in ((100, 2), (300, 2), (600, 1), (1000, 0), (2000, 0), (4000, 0))
        ),
        ("pq", 4, Pq().encode(scene.clip(0, 100))),
        ("hlg", 1.8, hlg(light(1000))),
        ("hlg", 1.8, hlg(darker)),
        ("pq", 0.5, Pq().encode(darker)),
        ("hlg", 3, hlg(scene**1.2 * 1.5)),
    ]


def fit_greys(lut: ColourFunction) -> GreyFit:
    names, codes = [*log_inputs(), *LINEAR_INPUTS], _codes()
    with np.errstate(all="ignore"):
        ramp, found = (
            np.nan_to_num(lut(each[..., None] * np.ones(3))).mean(axis=-1).clip(-1e6, 1e6)
            for each in (LEVELS, codes)
        )
    is_log = np.arange(len(names)) < len(log_inputs())
    counts = (codes <= 1) | ~is_log[:, None]
    others: dict[Output, dict[str, float]] = {kind: {} for kind in DISPLAY_OUTPUTS}
    rarity = _RARE * np.array(
        [any(word in name for word in _RARE_INPUTS) and name != "ACEScct" for name in names]
    )
    black = found[:, :1].clip(0, 0.25)
    shape, middle = (
        (found - black) / (1 - black),
        LEVELS[np.argmax(ramp > 0.6 * ramp.min() + 0.4 * ramp.max())],
    )
    spread = _spread(np.nan_to_num(_jacobian(lut, np.full(3, middle), 0.04)))
    # A LUT has little left to do under its input's black.
    toe = np.minimum((np.where(is_log, found[:, 0] - ramp[0], 0) / 0.03) ** 2, 6)
    has_knee = _has_hlg_knee(ramp)
    for kind, cost, curves in _curves():
        room, lift, gamuts, usual, most = _KINDS[kind]
        misses = ((shape[:, None] - curves) / (room * (0.015 + 0.05 * np.minimum(curves, 0.4)))) ** 2
        greys = (0.6 * (misses * counts[:, None]).sum(axis=-1) + _USUAL).min(axis=1)
        colour = np.min(
            [((spread / _saturations(each) - usual) / 0.11) ** 2 + rare for each, rare in gamuts], 0
        )
        total = greys + np.minimum(colour, most) + toe + (found[:, 0] / lift) ** 2 + cost + rarity
        total += {(True, False): 8, (False, True): 2.5}.get((kind == "hlg", has_knee), 0)
        for name, value in zip(names, total, strict=True):
            others[kind][name] = min(others[kind].get(name, np.inf), float(value))
    others = {kind: dict(sorted(costs.items(), key=lambda item: item[1])) for kind, costs in others.items()}
    if converted := _conversion(ramp, found, counts, names):
        return converted._replace(others=others)
    output = min(others, key=lambda kind: min(others[kind].values()))
    least = min(others[output].values())
    if least > _as_look(ramp, spread) or (output != "sdr" and least > 2 * POOR) or _is_a_cdl(ramp):
        return GreyFit("unknown", {}, others)
    close = [costs for costs in others.values() if min(costs.values()) < min(others[output].values()) + CLOSE]
    costs = {name: min(each[name] + 0.5 * (each is not others[output]) for each in close) for name in names}
    return GreyFit(output, dict(sorted(costs.items(), key=lambda item: item[1])), others)


def _conversion(ramp: Floats, found: Floats, counts: NDArray[np.bool_], names: list[str]) -> GreyFit | None:
    """From one space to another, with no tone curve."""
    codes, logs = _codes(), len(log_inputs())
    if np.abs(ramp - LEVELS).max() < 2 * _EXACT:
        return None
    held = counts[:, None] & (codes >= 0)[:, None] & (np.abs(codes[:logs] - 0.5) <= 0.5) & (_STOPS > -6)
    to_log = np.where(held, np.abs(found[:, None] - codes[:logs]), 0).max(axis=-1)
    light = np.log2(np.maximum(found[:logs], 1e-9) / codes[-1])  # a gain of up to a fifth is a maker's choice
    to_linear = np.where(counts[:logs] & (_STOPS > -4), np.abs(light), 0).max(axis=-1)
    if to_linear.min() < 0.3:
        order = [index for index in np.argsort(to_linear, kind="stable") if to_linear[index] < 0.35]
        return GreyFit("linear", {names[index]: float(to_linear[index] / 0.1) ** 2 for index in order}, {})
    if to_log.min() < _EXACT:
        best = to_log.min(axis=1)
        order = [index for index in np.argsort(best, kind="stable") if best[index] < 2 * _EXACT]
        results = tuple(names[index] for index in np.flatnonzero(to_log[order[0]] < _EXACT))
        return GreyFit(
            "log", {names[index]: float(best[index] / _EXACT) ** 2 for index in order}, {}, results
        )
    return GreyFit("linear", {}, {}) if ramp[-1] > 4 else None


def _has_hlg_knee(ramp: Floats) -> bool:
    """HLG is a square root up to a half and then a logarithm, so a log's greys are steepest just there."""
    slopes, levels = ramp[6:] - ramp[:-6], ramp[3:-3]
    middle = np.where((levels > 0.25) & (levels < 0.8), slopes, 0)
    kept, last = np.interp([0.75, 0.9], np.maximum.accumulate(levels), slopes) / max(middle.max(), 1e-9)
    return bool(0.42 < levels[middle.argmax()] < 0.56 and kept < 0.71 and last > 0.26)


def _as_look(ramp: Floats, spread: float) -> float:
    """The cost of taking it for a look, which stays near its input, and has no toe where a log's black is."""
    distance = max(np.abs(ramp - LEVELS).max() - 0.05, 0) / 0.045
    has_toe = ramp[9] - ramp[0] < 0.018
    return float(min(4 + distance**2 + (max(spread - 1, 0) / 0.2) ** 2 + 12 * has_toe, _NO_FIT))


def _is_a_cdl(ramp: Floats) -> bool:
    """Whether the greys are a slope, an offset and a power, where they are not clipped."""
    inside = (ramp > ramp.min() + 0.02) & (ramp < ramp.max() - 0.02) & (ramp > 0)
    if inside.sum() < 30:
        return False
    x, y = LEVELS[inside], ramp[inside]
    lines = (
        (power, np.polyval(np.polyfit(x, y ** (1 / power), 1), x)) for power in np.geomspace(0.6, 1.7, 45)
    )
    return bool(min(np.abs(np.maximum(line, 0) ** power - y).max() for power, line in lines) < _EXACT / 2)
