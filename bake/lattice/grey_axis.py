"""Keeps a lattice's diagonal, where greys lie, exact at black, neutral and rising under both interpolations.

Tetrahedral interpolation of a grey reads only the diagonal's nodes. Trilinear interpolation follows a cubic
Bézier curve through each cell, whose inner control points are the means of the three nodes one step from
the cell's origin and of the three nodes two steps from it. If the control points are neutral and rising, so
are both curves.

A camera's black lies between two nodes. It comes out exact if the node above it is black too, which darkens
the deepest shadows, or if the node below it dips under black, where hosts and displays clip. A black that a
look has lifted can only be reached by dipping.
"""

import math

import numpy as np
from numpy.typing import NDArray

from bake.lattice.solver import NodeSolver
from bake.reference.arrays import ColourFunction, Colours, Floats

_SAME = 1e-4  # in code values: a tenth of a 10-bit step
_GREYS_A_CELL = 32
_UNSEEN = 1.5  # ΔE: the most that a black node may cost, in a format that cannot dip


class GreyAxis:
    """`black` is the input for black, and `floor` is the least value that the file can hold."""

    def __init__(
        self, function: ColourFunction, to_itp: ColourFunction, sampled: Colours, black: float, floor: float
    ) -> None:
        size = len(sampled)
        self.greys = np.linspace(max(black, 0), 1, _GREYS_A_CELL * size)[:, None] * np.ones(3)
        self._wanted, self._to_itp = function(self.greys), to_itp
        self._solver = NodeSolver(size, (self.greys, "tetrahedral"))
        self._trios = _control_nodes(size)
        self._neutral = bool(np.ptp(self._wanted, axis=1).max() < _SAME)
        self._rising = bool(np.diff(self._wanted, axis=0).min() > -_SAME)
        self._range = sampled.min(), sampled.max()
        self._floor = floor

        position = max(black, 0) * (size - 1)
        self._above = above = math.ceil(position - 1e-4)  # the first node that is not below black
        self._fraction = 1 if position > above - 1e-4 else position - above + 1
        self._is_level = is_level = above > 0 and np.abs(self._wanted[0] - sampled[0, 0, 0]).max() < _SAME
        self._black = sampled[0, 0, 0] if is_level else self._wanted[0]
        rise = (sampled[above, above, above] - self._black).max()
        dip = rise * self._fraction / max(1 - self._fraction, 1e-9)
        can_dip = above > 1 and rise >= _SAME and self._black.min() - 1.5 * dip >= floor

        self._flat, self._dips = is_level, can_dip and not is_level
        self.nodes = self._fit(sampled)
        error, plain = self._errors(self.nodes), self._errors(sampled)
        # A fit should halve the mean error of plain samples. If a black node prevents that, dip instead.
        is_worse = error.max() > plain.max() or error.mean() > plain.mean() / 2
        if is_level and is_worse and (can_dip or error.max() > plain.max() + _UNSEEN):
            self._flat, self._dips = False, can_dip
            self.nodes = self._fit(sampled)
        self.fixed = self._held(sampled)  # the nodes that a fit to colours must leave alone
        self.fixed[np.diag_indices(size, 3)] = True

    def _held(self, sampled: Colours) -> NDArray[np.bool_]:
        """The cube's corners, the greys that have reached white, and the nodes around black."""
        held = np.zeros(sampled.shape[:3], bool)
        step, dark = len(sampled) - 1, slice(self._above + 1 if self._flat or self._dips else 1)
        held[::step, ::step, ::step] = held[dark, dark, dark] = True
        white = np.flatnonzero((np.einsum("iiic->ic", sampled) == sampled[-1, -1, -1]).all(axis=1))
        held[white, white, white] = True
        if self._dips or self._fraction == 1:  # it is free to set the line's slope, or is itself black
            held[self._above, self._above, self._above] = not self._dips
        return held

    def _errors(self, nodes: Colours) -> Floats:
        values = self._solver.values(nodes).astype(np.float64)
        return np.linalg.norm(self._to_itp(values) - self._to_itp(self._wanted), axis=1)

    def _fit(self, sampled: Colours) -> Colours:
        """Least squares in ΔE for the diagonal alone, so that colours never gain at the cost of greys."""
        nodes, held = self.settle(sampled), self._held(sampled)
        for _ in range(4):
            miss = np.linalg.norm(self._solver.values(nodes) - self._wanted, axis=1)
            weights = ((self._errors(nodes) + 1e-4) / (miss + 1e-6)) ** 2
            nodes = self.settle(
                self._solver.solve(nodes, self._wanted, weights, anchor=nodes, pull=0.01, fixed=held)
            )
        return nodes

    def settle(self, nodes: Colours) -> Colours:
        """The nodes, within the function's range, and moved as little as the rules for greys need."""
        start, dark = 3 * self._above, slice(self._above + 1)
        lows = np.full((len(self._trios), 1, 1), self._range[0])
        if self._dips:
            lows[start - 3 : start] = self._floor
        trios = np.clip(nodes.reshape(-1, 3)[self._trios], lows, self._range[1])
        nodes = np.clip(nodes, *self._range)
        if self._flat:
            nodes[dark, dark, dark] = trios[: start + 1] = self._black
        controls = trios.mean(axis=1)
        if self._neutral:
            controls[:] = controls.mean(axis=1, keepdims=True)
        if self._dips and self._is_level:
            controls[:start] = self._black
        if self._rising:
            controls = _rising(controls)
        if self._dips:  # a straight line through the cell, which crosses black at the right place
            steps = (np.arange(3) / 3 - self._fraction) / (1 - self._fraction)
            controls[start - 3 : start] = self._black + steps[:, None] * (controls[start] - self._black)
        for _ in range(40):  # a node that meets its bound leaves its share to the other two
            trios = np.clip(trios + (controls - trios.mean(axis=1))[:, None], lows, self._range[1])
        nodes.reshape(-1, 3)[self._trios] = trios
        return nodes


def _control_nodes(size: int) -> NDArray[np.intp]:
    """For each control point along the diagonal, the flat indices of the three nodes whose mean it is."""
    axes = np.array([size * size, size, 1])
    within = np.array([0 * axes, axes, axes.sum() - axes])
    return (np.arange(size)[:, None, None] * axes.sum() + within).reshape(-1, 3)[:-2]


def _rising(controls: Colours) -> Colours:
    """The nodes on the diagonal are put in order first, and the inner points then go between them."""
    controls = controls.copy()
    ends = controls[::3] = np.minimum(np.maximum.accumulate(controls[::3]), controls[-1])
    first, second = controls[1::3], controls[2::3]
    middle = (first + second) / 2
    controls[1::3] = np.clip(np.minimum(first, middle), ends[:-1], ends[1:])
    controls[2::3] = np.clip(np.maximum(second, middle), ends[:-1], ends[1:])
    return controls
