"""Weighted least squares for a lattice's nodes, by preconditioned conjugate gradients."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from bake.lattice.interpolation import Interpolation, stencil
from bake.reference.arrays import ColourFunction, Colours, Floats

Singles: TypeAlias = NDArray[np.float32]

_PART = 100_000  # points whose stencils are worked out at once


def error_metric(to_itp: ColourFunction, values: Colours, step: float = 1e-4) -> Singles:
    """For each stored value, the 3 × 3 matrix M for which a small error e is √(eᵀMe) in ΔE.

    `to_itp` takes stored values to the coordinates of `bake.reference.difference.to_itp`.
    """
    centre = to_itp(values)
    slopes = np.stack(
        [((to_itp(values + move) - centre) / step).astype(np.float32) for move in step * np.eye(3)], 1
    )
    return slopes @ slopes.transpose(0, 2, 1)


class NodeSolver:
    """Fits the nodes of one lattice to values wanted at fixed points of the unit cube.

    It works on the nodes that some point reads, in float32: it solves for a small correction, so that is
    enough. Points in the order of `np.argsort(cell_of(points, size))` read memory in sequence.
    """

    def __init__(self, size: int, *groups: tuple[Colours, Interpolation]) -> None:
        """Each group is points, and the interpolation that they are read with."""
        parts = (
            _blend(points[start : start + _PART], size, interpolation)
            for points, interpolation in groups
            for start in range(0, len(points), _PART)
        )
        blend = sparse.vstack(list(parts), "csr")
        read = np.zeros(size**3, bool)
        read[blend.indices] = True
        self._read = np.flatnonzero(read)
        layout = (np.cumsum(read, dtype=np.int32) - 1)[blend.indices], blend.indptr
        shape = blend.shape[0], len(self._read)
        self._blend = sparse.csr_array((blend.data, *layout), shape)
        self._blend_squared = sparse.csr_array((blend.data**2, *layout), shape)

    def values(self, nodes: Colours) -> Singles:
        """The lattice at the points."""
        return self._blend @ nodes.reshape(-1, 3)[self._read].astype(np.float32)

    def solve(
        self,
        nodes: Colours,
        wanted: Colours | Singles,
        weights: Floats | Singles,
        *,
        anchor: Colours,
        pull: float,
        fixed: NDArray[np.bool_] | None = None,
        iterations: int = 12,
    ) -> Colours:
        """Nodes that lower the weighted square error, starting from `nodes`.

        `weights` is `(n,)`, or `(n, 3, 3)` for an `error_metric`. Each node is drawn towards `anchor` as
        strongly as by `pull` of its own samples, which keeps barely read nodes sane. Nodes marked in the
        `(size, size, size)` mask `fixed` do not move.
        """
        weights = weights.astype(np.float32, copy=False)
        blend, gather = self._blend, self._blend.T
        size = weights if weights.ndim == 1 else np.einsum("ncc->n", weights) / 3
        share = gather @ np.column_stack([size, np.ones_like(size)])
        spring = (pull * share[:, :1] / (share[:, 1:] + 1e-20) + 1e-12).astype(np.float32)
        free = np.ones(len(spring), bool) if fixed is None else ~fixed.ravel()[self._read]

        diagonal = self._blend_squared.T @ weights.reshape(len(weights), -1)
        if weights.ndim == 1:
            inverse_diagonal = free / (diagonal + spring)[:, 0]
        else:
            ridge = spring + 1e-6 * diagonal.max(axis=1, keepdims=True)
            blocks = diagonal.reshape(-1, 3, 3) + ridge[..., None] * np.eye(3, dtype=np.float32)
            inverse_diagonal = (np.linalg.inv(blocks) * free[:, None, None]).astype(np.float32)

        drift = (anchor - nodes).reshape(-1, 3)[self._read].astype(np.float32)
        miss = (wanted - self.values(nodes)).astype(np.float32, copy=False)
        residual = gather @ _times(weights, miss) + spring * drift
        correction, direction, previous = np.zeros_like(residual), np.zeros_like(residual), 1.0
        for _ in range(iterations):
            descent = _times(inverse_diagonal, residual)
            energy = _dot(residual, descent)
            if energy <= 1e-30:
                break
            direction = descent + energy / previous * direction
            response = gather @ _times(weights, blend @ direction) + spring * direction
            stride = energy / _dot(direction, response)
            correction += stride * direction
            residual -= stride * response
            previous = energy

        result = nodes.copy()
        result.reshape(-1, 3)[self._read] += correction
        return result


def _blend(points: Colours, size: int, interpolation: Interpolation) -> sparse.csr_array:
    """The matrix from nodes to values at the points."""
    indices, weights = stencil(points, size, interpolation)
    rows = np.arange(0, indices.size + 1, len(indices), dtype=np.int32)
    entries = weights.T.astype(np.float32).ravel(), indices.T.astype(np.int32).ravel(), rows
    return sparse.csr_array(entries, (len(points), size**3))


def cell_of(points: Colours, size: int) -> NDArray[np.int32]:
    """The flat index of the first node of each point's cell."""
    r, g, b = (np.clip(points, 0, 1) * (size - 1)).astype(np.int32).T
    return (r * size + g) * size + b


def _times(weights: Singles, vectors: Singles) -> Singles:
    return weights[:, None] * vectors if weights.ndim == 1 else np.einsum("nij,nj->ni", weights, vectors)


def _dot(a: Singles, b: Singles) -> float:
    """Not BLAS, whose sums depend on its thread count: output must be the same on every run."""
    return float((a * b).sum(dtype=np.float64))
