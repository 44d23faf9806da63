"""How much two LUTs differ, and where."""

import colorsys
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel

from bake.fit.interpolation import grid
from bake.measure.colour_sets import scene_sets
from bake.measure.config_colours import scene_light
from bake.measure.stats import Stats, number
from bake.measure.training_colours import even
from bake.ocio.spaces import official_space
from bake.reference.arrays import ColourFunction, Colours, Floats, finite
from bake.reference.difference import code_error
from bake.reference.displays import BT1886
from bake.transforms.lut_identity import OUTPUT_NAMES, Identity
from bake.transforms.signal import Signal
from bake.verify.comparison import measure

_SAME = 0.05  # in 10-bit code values: far more than a file's rounding to six decimals
_HUES = ("reds", "yellows", "greens", "cyans", "blues", "magentas")


class LutDiff(BaseModel):
    same: bool
    code_values: Stats  # 10-bit, over all inputs
    share: float  # of those, that differ by over one code value
    worst_input: tuple[float, float, float]
    where: str
    delta_e: dict[str, Stats]  # by kind of colour
    judged_as: str


class Pair(NamedTuple):
    """Two LUTs as functions of one signal, and the light that their results are taken for."""

    first: ColourFunction
    second: ColourFunction
    light: ColourFunction
    judged_as: str


def pair_of(first: Identity, second: Identity) -> Pair:
    """Only their tags scale them: a range that is merely likely would hide a difference."""
    one, other = first.as_stored, second.as_stored
    if first.output == "linear":
        return Pair(one, other, scene_light, "as ACES2065-1 light")
    display = first.display or second.display or BT1886
    return Pair(one, other, Signal.of_display(display).light, f"on {display.name}")


def diff_luts(first: Identity, second: Identity) -> LutDiff:
    pair, log = pair_of(first, second), official_space("ACEScct")
    # Every node is tried, so that a single changed one is found.
    sizes = {each.loaded.size for each in (first, second)}
    greys = np.linspace(0, 1, 1024)[:, None] * np.ones(3)
    points = np.concatenate(
        [even(20_000, 3).T, greys, *(grid(size).reshape(-1, 3) for size in sizes if size)]
    )
    inputs = log.to_aces(points) if first.takes_light else points
    wanted, given = finite(pair.first(inputs)), finite(pair.second(inputs))
    errors, spread = code_error(given, wanted), slice(20_000)
    if errors.max() <= _SAME:  # a CDL, or a LUT with a shaper, also takes values outside 0 to 1
        beyond = np.concatenate([2 * points[spread] - 0.5, 64 * points[spread] ** 4])
        outer = code_error(finite(pair.second(beyond)), finite(pair.first(beyond))).max()
    else:
        outer = 0.0
    space = official_space(first.candidates[0].space) if first.candidates else log
    natural = space.from_aces(scene_sets()["natural"][:20_000])
    sets = {
        "natural": natural if first.takes_light else natural.clip(0, 1),
        "greys": inputs[20_000:21_024],
        "all": inputs,
    }
    is_same = max(errors.max(), outer) <= _SAME
    return LutDiff(
        same=is_same,
        code_values=Stats.of(errors),
        share=round(float((errors[spread] > 1).mean()), 4),
        worst_input=tuple(inputs[errors.argmax()].round(4)),
        where="" if is_same else "only for inputs outside 0 to 1" if outer else _where(points, errors),
        delta_e={
            name: measure(name, "", pair.second(each), pair.first(each), pair.light).delta_e
            for name, each in sets.items()
        },
        judged_as=pair.judged_as,
    )


def _where(points: Colours, errors: Floats) -> str:
    """What most of the large differences have in common."""
    large = points[errors > max(0.5 * np.percentile(errors, 99.9), 0.25 * errors.max())][::-1][:5000]
    levels, spreads = large.mean(axis=1), np.ptp(large, axis=1)
    tones = np.bincount(np.digitize(levels, (0.3, 0.6)), minlength=3) / len(large)
    tone = (
        ("in the shadows", "in the midtones", "in the highlights")[int(tones.argmax())]
        if tones.max() > 0.6
        else "at every level"
    )
    if np.mean(spreads < 0.12) > 0.6:
        return f"{tone}, in greys and pale colours"
    hues = np.bincount([round(6 * colorsys.rgb_to_hsv(*each)[0]) % 6 for each in large], minlength=6) / len(
        large
    )
    named = [_HUES[index] for index in np.argsort(-hues)[:2] if hues[index] > 0.28]
    if not named:
        return f"{tone}, in every hue"
    return f"{tone}, in {'saturated ' * bool(np.median(spreads) > 0.3)}{' and '.join(named)}"


def diff_in_words(found: LutDiff, first: Identity, second: Identity) -> list[tuple[str, str]]:
    if found.same:
        return []
    natural, greys, codes = found.delta_e["natural"], found.delta_e["greys"], found.code_values
    worst = ", ".join(f"{value:.3g}" for value in found.worst_input)
    lines = [
        (
            "Size",
            f"Natural colours differ by {number(natural.mean)} ΔE ITP on average and "
            f"{number(natural.p99)} at p99, and greys by up to {number(greys.max)}, {found.judged_as}. "
            "1 is just visible.",
        ),
        (
            "Codes",
            f"{found.share:.1%} of inputs differ by over 1 in 10 bits. The most is "
            f"{number(codes.max)}, at RGB {worst}.",
        ),
        ("Where", f"The largest differences are {found.where}."),
    ]
    if first.display and second.display and first.output not in (second.output, *second.rivals):
        kinds = (OUTPUT_NAMES[each.output] for each in (first, second))
        lines.append(
            ("Note", "The first gives {}, and the second {}, so they are not for one display.".format(*kinds))
        )
    return lines


def lut_answer(found: LutDiff) -> str:
    if found.same:
        return f"The same: no result differs by {_SAME} of a 10-bit code value."
    if found.delta_e["natural"].p99 > 1 or found.delta_e["greys"].max > 1:
        return "Different, and visibly so."
    if found.delta_e["all"].max > 1:
        return "Different, but visibly so only in a few colours."
    return "Different, but by too little to see."
