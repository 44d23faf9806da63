"""Fits a lattice that stands alone, with its input and output encodings given, as in a `.cube` file."""

import numpy as np

from bake.lattice.grey_axis import GreyAxis
from bake.lattice.interpolation import Interpolation, grid
from bake.lattice.solver import NodeSolver, cell_of, error_metric
from bake.reference.arrays import ColourFunction, Colours, Floats, blockwise, mix

_ROUNDS = 5
_ITERATIONS = 25
_PULL = 0.1
# ΔE. Between these an error counts by its size, so that the mean falls; outside them, by its square.
_SMALL, _LARGE = 0.05, 2.0
# With more points than this the mean error is too small to see, so some of it is given up for the tail:
# `_LARGE` shrinks as the errors do, and a colour gains weight while the fit leaves it further off, by over
# `_SLACK` ΔE, than plain samples did.
_COARSE, _SLACK = 33, 0.3
# Trilinear greys, as shares of all the weight: their lightness, and their tint, which must come to nothing.
_GREY_SHARE, _TINT_SHARE = 0.05, 3.0
_TURN = 0.3  # ΔE: how far one cell may take an exposure ramp the wrong way
_CALMING_ROUNDS = 12


def fit_cube(
    function: ColourFunction,
    to_itp: ColourFunction,
    points: Colours,
    weights: Floats,
    *,
    size: int,
    interpolation: Interpolation,
    black: float = 0.0,
    floor: float = -np.inf,
) -> Colours:
    """Nodes for `function` over the unit cube, with the least mean ΔE at the weighted points.

    `to_itp` says what a stored value looks like. Nodes stay within the function's range, except that those
    just under `black`, the input for black, may go down to `floor`.
    """
    axis = GreyAxis(function, to_itp, blockwise(function, grid(size)), black, floor)
    order = np.argsort(cell_of(points, size), kind="stable")
    points, shares, count = points[order], weights[order] / weights.sum(), len(axis.greys)
    solver = NodeSolver(size, (points, interpolation), (axis.greys, "trilinear"))
    wanted = blockwise(function, np.concatenate([points, axis.greys]))
    seen = blockwise(to_itp, wanted)
    metric = error_metric(lambda values: blockwise(to_itp, values), wanted)
    metric += 1e-3 * metric[:, 1, 1].mean() * np.eye(3)  # a clipped channel has no slope, but must not wander
    tint = np.einsum("ncc->n", metric[-count:])[:, None, None] * (np.eye(3) - 1 / 3)

    nodes, boost = axis.nodes, np.ones(len(points))
    large = _LARGE * min(1, (_COARSE - 1) / (size - 1)) ** 2
    for round_ in range(_ROUNDS):
        values = solver.values(nodes)
        miss = values - wanted
        error = np.linalg.norm(blockwise(to_itp, values) - seen, axis=1)
        if round_ == 0:
            tolerated = error[:-count] + _SLACK
        elif size > _COARSE:
            boost = np.minimum(boost * np.clip(error[:-count] / tolerated, 1, 3), 30)
        # The metric holds for small errors only, and least of all near black: scale it to the true error.
        emphasis = (error**2 + 1e-3) / (np.einsum("ni,nij,nj->n", miss, metric, miss) + 1e-3)
        emphasis[:-count] *= boost * shares / np.clip(error[:-count], _SMALL, large)
        emphasis[-count:] *= _GREY_SHARE / count
        scaled = metric * emphasis.astype(np.float32)[:, None, None]
        scaled[-count:] += _TINT_SHARE / count * tint
        nodes = solver.solve(
            nodes, wanted, scaled, anchor=axis.nodes, pull=_PULL, fixed=axis.fixed, iterations=_ITERATIONS
        )
        nodes = axis.settle(nodes)
    return axis.settle(_calmed(nodes, axis.nodes, to_itp))


def _calmed(nodes: Colours, sampled: Colours, to_itp: ColourFunction) -> Colours:
    """Undo the fit wherever it makes an exposure ramp turn back, in lightness or colour, as samples do not.

    Exposure moves a log signal along the cells' diagonals, so it is enough to look at the steps along those.
    """
    before, after = np.s_[:-1, :-1, :-1], np.s_[1:, 1:, 1:]
    itp = blockwise(to_itp, sampled)
    true = itp[after] - itp[before]
    nodes, itp = nodes.copy(), blockwise(to_itp, nodes)
    for _ in range(_CALMING_ROUNDS):
        steps = itp[after] - itp[before]
        turns = ((steps * true <= 0) & (np.abs(steps) > _TURN)).any(axis=-1)
        turns |= steps[..., 0] < np.minimum(true[..., 0], 0) - _TURN / 4
        guilty = np.zeros(nodes.shape[:3], bool)
        guilty[before] = turns
        guilty[after] |= turns
        nodes[guilty] = mix(nodes[guilty], sampled[guilty], 0.3)
        itp[guilty] = blockwise(to_itp, nodes[guilty])
    return nodes
