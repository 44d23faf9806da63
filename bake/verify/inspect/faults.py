"""Whether a LUT clips, tints greys, reverses or is noisy."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import PyOpenColorIO as ocio

from bake.ocio.spaces import official_space
from bake.reference.arrays import Colours, Floats
from bake.transforms.lut_identity import Identity

_STEPS = 512
_TINT, _FALL, _NOISE = 5.0, 1.5, 1.8  # in 10-bit code values: the least that is reported
_SPIKE, _BREAK = 0.04, 0.22
_TINTS = ("red", "green", "blue", "cyan", "magenta", "yellow")


class Fault(NamedTuple):
    kind: str  # "clips", "tints", "reverses" or "noisy"
    text: str


def grey_ramp(found: Identity, steps: int = _STEPS) -> tuple[Floats, Colours]:
    """Signal levels from 0 to 1, and the LUT's results. A LUT that takes light is given them as ACEScct."""
    levels = np.linspace(0, 1, steps + 1)
    greys = levels[:, None] * np.ones(3)
    return levels, found.lut(official_space("ACEScct").to_aces(greys) if found.takes_light else greys)


def faults_of(found: Identity) -> list[Fault]:
    levels, results = grey_ramp(found)
    if found.output == "linear":
        results = official_space("ACEScct").from_aces(results)
    nodes = [op for op in found.loaded.transform if isinstance(op, ocio.Lut3DTransform)]
    tables = (op.getData().reshape(*[op.getGridSize()] * 3, 3).astype(float) for op in nodes)
    noise = (fault for table in tables if len(table) > 8 and np.ptp(table) < 2 for fault in _noise(table))
    return [*_clipping(found, levels, results.mean(axis=1)), *_greys(levels, results), *noise]


def _clipping(found: Identity, levels: Floats, ramp: Floats) -> Iterator[Fault]:
    """A shoulder comes to rest gently. A clip stops while it is still rising."""
    near, end = _STEPS // 16, "of the signal" + " (as ACEScct)" * found.takes_light
    top = int(np.argmax(ramp > ramp.max() - 2e-4))
    if near < top < 0.97 * _STEPS and ramp[top] - ramp[top - near] > 0.022:
        yield Fault("clips", f"Clips highlights: all greys over {levels[top]:.0%} {end} come out the same.")
    bottom = int(np.argmax(ramp > ramp[0] + 2e-4))
    blacks = (
        official_space(each.space).from_aces(np.zeros(3))[1] for each in found.candidates if each.is_close
    )
    black = 0.073 if found.takes_light else max(blacks, default=0.0 if found.kind == "look" else 0.13)
    if levels[bottom] > max(black, 0) + 0.045 and bottom < _STEPS - near:
        yield Fault(
            "clips", f"Crushes shadows: all greys under {levels[bottom]:.0%} {end} come out the same."
        )


def _greys(levels: Floats, results: Colours) -> Iterator[Fault]:
    # Between its nodes a steep LUT tints a little under trilinear interpolation, which is not counted here.
    tints = 1023 * np.ptp(results.clip(0, 1), axis=1)
    if tints[worst := int(tints.argmax())] > _TINT:
        away = results[worst] - results[worst].mean()
        tint = _TINTS[int(np.concatenate([away, -away]).argmax())]
        yield Fault(
            "tints", f"Tints greys {tint}, by up to {tints[worst]:.0f} code values at {levels[worst]:.0%}."
        )
    falls = 1023 * (np.maximum.accumulate(results) - results).max(axis=1)
    if falls[worst := int(falls.argmax())] > _FALL:
        yield Fault(
            "reverses", f"Reverses: greys fall by {falls[worst]:.0f} code values before {levels[worst]:.0%}."
        )


def _noise(nodes: Colours) -> Iterator[Fault]:
    """Fourth differences leave little of a smooth table, and 8.4 times its noise."""
    size, place = len(nodes), np.indices(nodes.shape[:3])
    is_pale = (np.ptp(place, axis=0) <= size // 8) & (np.abs(place.mean(axis=0) / size - 0.45) < 0.2)
    scatter = 1023 * np.abs(np.diff(nodes, 4, axis=0)) / 8.4
    # A fitted cube's pale nodes zigzag on purpose. Noise is in its other unclipped nodes too.
    unclipped = scatter[((nodes > 0.02) & (nodes < 0.98))[2:-2]]
    noise = min(np.median(each) if each.size else 0 for each in (scatter[is_pale[2:-2]], unclipped))
    if noise > _NOISE * max(33 / size, 1) ** 1.5:
        yield Fault(
            "noisy", f"Noisy: its points scatter by about {noise:.0f} code values, which can show as bands."
        )
        return
    bends = _bends(nodes)
    if size > 16 and (np.sort(np.abs(bends), axis=0)[1][is_pale[1:-1, 1:-1, 1:-1]] > _BREAK).sum() > 3:
        yield Fault("noisy", "Some of its pale colours are far out of line with their neighbours.")
        return
    spikes = np.abs(bends).min(axis=0) * (np.abs(np.sign(bends).sum(axis=0)) == 3)
    *at, channel = np.unravel_index(spikes.argmax(), spikes.shape)
    if spikes.max() > _SPIKE:
        around = nodes[(*(slice(max(index - 1, 0), index + 4) for index in at), channel, None)].copy()
        around[tuple(min(index, 1) + 1 for index in at)] += bends[(slice(None), *at, channel)].mean()
        if np.abs(_bends(around)).max() < spikes.max() / 4:  # it alone is out of line, and is no crease
            where = ", ".join(f"{(index + 1) / (size - 1):.0%}" for index in at)
            yield Fault(
                "noisy", f"One point is {1023 * spikes.max():.0f} code values out of line, at RGB {where}."
            )


def _bends(nodes: Colours) -> Floats:
    """For each axis, how far each inner node is under the middle of its two neighbours."""
    inner = slice(1, -1)
    return np.array(
        [
            np.diff(nodes, 2, axis)[tuple(slice(None) if each == axis else inner for each in range(3))] / 2
            for axis in range(3)
        ]
    )
