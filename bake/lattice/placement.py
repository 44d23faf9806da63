"""Spaces a lattice's nodes along each axis so that every slab of cells has a like share of the error."""

import numpy as np

from bake.lattice.shapers import Shaper
from bake.reference.arrays import Colours, Floats, mix

POWER = 4  # the error's norm that is minimised: above 2 it trades a little mean for the worst cases
LEAST_DENSITY = 0.2  # of the mean, so that a slab that the probes missed does not vanish
OUTLIER_PERCENTILE = 99.97  # above it lie the rendering's jumps, which no spacing would help


def place_knots(shaper: Shaper, size: int, probes: Colours, rounds: int) -> Floats:
    """Knots for the colours that `probes` stand for, given as points of the shaper's cube."""
    knots = np.linspace(shaper.bounds[0], shaper.bounds[1], size)
    for batch in np.array_split(probes, rounds):
        exact = shaper.seen(shaper.stored(batch))
        errors = np.array([_slab_errors(shaper, knots[:, axis], axis, batch, exact) for axis in range(3)])
        if shaper.grey_on_diagonal:
            errors[:] = errors.sum(axis=0)
        centred = [False, *[not shaper.grey_on_diagonal] * 2]
        knots = np.column_stack([_respace(knots[:, a], errors[a], centred=centred[a]) for a in range(3)])
    return knots


def residual_error(shaper: Shaper, knots: Floats, probes: Colours) -> float:
    """A figure for comparing shapers on the same colours: lower is better."""
    exact = shaper.seen(shaper.stored(probes))
    return sum(float(_slab_errors(shaper, knots[:, a], a, probes, exact).sum()) for a in range(3))


def _slab_errors(shaper: Shaper, knots: Floats, axis: int, probes: Colours, exact: Colours) -> Floats:
    """Sums, for each slab, the error of interpolating across it along this axis alone."""
    slab = np.clip(np.searchsorted(knots, probes[:, axis]) - 1, 0, len(knots) - 2)
    warped = shaper.warped(knots, axis)
    share = (shaper.warped(probes[:, axis], axis) - warped[slab]) / np.diff(warped)[slab]
    ends = np.stack([probes, probes])
    ends[:, :, axis] = knots[slab], knots[slab + 1]
    below, above = shaper.stored(ends)
    error = np.linalg.norm(shaper.seen(mix(below, above, share[:, None])) - exact, axis=-1)
    error = np.minimum(error, np.percentile(error, OUTLIER_PERCENTILE))
    return np.bincount(slab, error**POWER, len(knots) - 1).astype(np.float64)


def _respace(knots: Floats, errors: Floats, *, centred: bool) -> Floats:
    # Error grows as the square of a cell's width, so a slab deserves this many cells.
    cells = (errors + 1e-12) ** (1 / (2 * POWER + 1))
    cells = np.convolve(np.pad(cells, 2, "edge"), np.array([1, 3, 4, 3, 1]) / 12, "valid")
    count = np.r_[0, np.cumsum(np.maximum(cells, LEAST_DENSITY * cells.mean()))]
    last = len(knots) - 1
    count *= last / count[-1]
    wanted = np.arange(last + 1.0)
    if not centred:
        return np.interp(wanted, count, knots)
    centre = float(np.interp(0.5, knots, count))
    index = min(max(round(centre), 1), last - 1)
    result = np.interp(np.interp(wanted, [0, index, last], [0, centre, last]), count, knots)
    result[index] = 0.5
    return result
