"""Which nodes of a lattice a point reads, and with what weights."""

from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bake.reference.arrays import Colours, Floats

Interpolation: TypeAlias = Literal["tetrahedral", "trilinear"]
Indices: TypeAlias = NDArray[np.intp]


def grid(size: int) -> Colours:
    """The nodes' positions in the unit cube, shaped `(size, size, size, 3)` and indexed `[r, g, b]`."""
    axis = np.linspace(0, 1, size)
    return np.stack(np.meshgrid(axis, axis, axis, indexing="ij"), axis=-1)


def stencil(points: Colours, size: int, interpolation: Interpolation) -> tuple[Indices, Floats]:
    """Flat node indices and weights, each `(4, n)` or `(8, n)`, for `(n, 3)` points. Points are clamped."""
    scaled = np.fmin(np.fmax(points.T, 0), 1) * (size - 1)
    cell = np.minimum(scaled.astype(np.intp), size - 2)
    r, g, b = scaled - cell
    steps = size * size, size, 1
    origin = (cell[0] * size + cell[1]) * size + cell[2]
    if interpolation == "trilinear":
        corners = list(np.ndindex(2, 2, 2))
        return (
            np.array([origin + np.dot(corner, steps) for corner in corners]),
            np.array([(1 - r, r)[i] * (1 - g, g)[j] * (1 - b, b)[k] for i, j, k in corners]),
        )
    # Walk from the cell's origin to its far corner, one axis at a time, the largest fraction first.
    most, least = np.maximum(np.maximum(r, g), b), np.minimum(np.minimum(r, g), b)
    middle = r + g + b - most - least
    first = np.where(r == most, steps[0], np.where(g == most, steps[1], steps[2]))
    last = np.where(b == least, steps[2], np.where(g == least, steps[1], steps[0]))
    far = origin + sum(steps)
    return (
        np.array([origin, origin + first, far - last, far]),
        np.array([1 - most, most - middle, middle - least, least]),
    )


def interpolate(nodes: Colours, points: Colours, interpolation: Interpolation) -> Colours:
    indices, weights = stencil(points.reshape(-1, 3), len(nodes), interpolation)
    values = np.einsum("kn,knc->nc", weights, nodes.reshape(-1, 3).take(indices, axis=0))
    return values.reshape(points.shape)
