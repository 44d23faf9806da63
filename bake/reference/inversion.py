"""The inverse of any pointwise rendering: the scene colour whose rendering is nearest in ΔE ITP.

A coarse lattice over the display cube is solved once, by walking out from the greys: where several scene
colours look the same, that finds the one nearest to grey. Every colour then starts from the lattice, so that
neighbours land on the same branch, and takes a few steps of `descent`.
"""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from bake.reference.arrays import ColourFunction, Colours, Floats, finite, mix
from bake.reference.descent import DARKEST, INVISIBLE, ONES, SOLVED, Descent, Indices, length, total
from bake.reference.difference import to_itp
from bake.reference.gamuts import AP1_TO_AP0

NODES = 21
WALK = (0.15, 0.3, 0.45, 0.6, 0.72, 0.84, 0.92, 0.97)  # shares of the way from grey to a node
INSET = 5e-4  # keeps the lattice off the cube's faces, behind which a clip hides any number of scene colours
STEPS = 24
VISIBLE = 0.5  # ΔE ITP


class NumericalInverse:
    """`render` takes `(n, 3)` ACES2065-1 to display RGB. Once made, this is safe to call from any thread."""

    def __init__(self, render: ColourFunction, to_xyz: Floats, peak: float, scene_limit: float) -> None:
        self._render, self._to_xyz, self._peak = render, to_xyz, peak
        # The unclamped rendering still has slopes outside the cube, but the clamped one is what is seen.
        self._unclamped = Descent(self._show_unclamped, scene_limit, self._probe(scene_limit))
        self._clamped = replace(self._unclamped, show=self._show_clamped)
        self._greys = self._grey_table(scene_limit)
        scene, error = self._solve_lattice()
        self._tables = _to_tables(scene)
        corners = sliding_window_view(error.reshape(NODES, NODES, NODES), (2, 2, 2))
        self._cell_errors = np.array([corners.min(axis=(3, 4, 5)), corners.max(axis=(3, 4, 5))])

    def __call__(self, rgb: Colours) -> Colours:
        """`(n, 3)` colours within the display cube, to ACES2065-1."""
        roots = np.minimum(np.cbrt(rgb.T / self._peak), 1)  # a vectorised cube root can round above 1
        position = np.arcsin(roots) * (NODES - 1) / (np.pi / 2)
        cell = np.minimum(position.astype(np.intp), NODES - 2)
        least, most = self._cell_errors[:, *cell]
        start = self._interpolate(position)
        neutral = np.flatnonzero(length(rgb - rgb[:, :1]) <= 1e-6 * rgb[:, 0])
        start[neutral] = greys = self._grey(rgb[neutral])
        scene, error = self._solve(start, rgb, least < VISIBLE)
        # Between nodes that lie on different branches, the blend is a poor start and a node is a good one.
        lost = np.flatnonzero(error > most + VISIBLE)
        self._retry(scene, error, rgb, lost, self._interpolate(position[:, lost].round()))
        # A grey stays grey, unless the rendering tints greys enough to see.
        kept = length(self._clamped.show(greys) - self._itp(rgb[neutral])) < error[neutral] + INVISIBLE
        scene[neutral[kept]] = greys[kept]
        return scene * (rgb @ ONES > 0)[:, None] @ AP1_TO_AP0.T

    def _rgb(self, ap1: Colours) -> Colours:
        return finite(self._render(ap1 @ AP1_TO_AP0.T)) if len(ap1) else ap1

    def _show_unclamped(self, ap1: Colours) -> Colours:
        return self._itp(self._rgb(ap1))

    def _show_clamped(self, ap1: Colours) -> Colours:
        return self._itp(self._rgb(ap1).clip(0, self._peak))

    def _itp(self, rgb: Colours) -> Colours:
        return to_itp(rgb @ self._to_xyz.T)

    def _probe(self, limit: float) -> float:
        """A step for finite differences, above the rounding noise of a rendering that works in float32."""
        colours = np.geomspace(0.02, 0.5, 32)[:, None] * [1.0, 0.8, 0.6] * min(limit, 1)
        low, middle, high = (self._rgb(colours * (1 + k * 1e-6)) for k in range(3))
        return 3e-4 if length(low - 2 * middle + high).mean() > 1e-10 * length(low).mean() else 1e-6

    def _grey_table(self, limit: float) -> tuple[Floats, Floats]:
        """Intensity on the display against scene level, up to the first grey that is as bright as any."""
        levels = np.geomspace(DARKEST, limit, 8192)
        intensity = np.maximum.accumulate(self._clamped.show(levels[:, None] * ONES)[:, 0])
        end = int(np.argmax(intensity >= intensity[-1] - SOLVED / 2)) + 1
        return intensity[:end], levels[:end]

    def _grey(self, rgb: Colours) -> Colours:
        """The scene grey that is shown as bright as each colour."""
        return np.interp(self._itp(rgb)[:, 0], *self._greys)[:, None] * ONES

    def _refuge(self, rgb: Colours) -> Colours:
        """A grey that no rendering is likely to clip."""
        return self._grey(mix(rgb, 1e-4 * self._peak, 0.2))

    def _solve(self, start: Colours, rgb: Colours, hopeful: NDArray[np.bool_]) -> tuple[Colours, Floats]:
        """Hopeful colours first seek an exact match that nothing clips. The rest get as near as they can."""
        target, scene, error = self._itp(rgb), start.copy(), np.full(len(rgb), np.inf)
        scene[hopeful], error[hopeful] = self._unclamped.run(
            start[hopeful], target[hopeful], STEPS, self._refuge(rgb[hopeful])
        )
        left = np.flatnonzero(error > SOLVED)
        tried = left[hopeful[left]]
        before, after = (length(self._clamped.show(x[tried]) - target[tried]) for x in (start, scene))
        scene[tried] = np.where((after < before)[:, None], scene[tried], start[tried])
        scene[left], error[left] = self._clamped.run(scene[left], target[left], STEPS)
        return scene, error

    def _retry(self, scene: Colours, error: Floats, rgb: Colours, rows: Indices, start: Colours) -> None:
        """Solve some rows again from another start. Only a clear gain is worth a jump to another branch."""
        other, other_error = self._solve(start, rgb[rows], np.ones(len(rows), bool))
        gains = other_error < 0.9 * error[rows] - VISIBLE / 2
        scene[rows[gains]], error[rows[gains]] = other[gains], other_error[gains]

    def _solve_lattice(self) -> tuple[Colours, Floats]:
        axis = np.sin(np.linspace(0, np.pi / 2, NODES))  # closer near the top, where a shoulder is flat
        rgb = self._peak * _cube(axis) ** 3
        rgb = (1 - INSET) * mix(rgb, rgb.mean(axis=1, keepdims=True), INSET)
        grey = 0.8 * rgb.mean(axis=1, keepdims=True) * ONES
        scene = self._grey(grey)
        for share in WALK:
            scene, _ = self._unclamped.run(scene, self._itp(mix(grey, rgb, share)), 3, self._refuge(grey))
        scene, error = self._solve(scene, rgb, np.ones(len(rgb), bool))
        # A walk can end in a fold, or short of a colour that only the clamp makes.
        if len(stuck := np.flatnonzero(error > VISIBLE)):
            self._retry(scene, error, rgb, stuck, self._nearest_samples(rgb[stuck]))
        target = self._itp(rgb)
        return self._relax(self._clamped.tuck(scene, target, self._refuge(rgb)), error, target)

    def _relax(self, scene: Colours, error: Floats, target: Colours) -> tuple[Colours, Floats]:
        """Restart each unsolved node from its neighbours' median. Keep the result if it is about as good."""
        from scipy.ndimage import median_filter

        rows = np.flatnonzero(error > SOLVED)
        for _ in range(4):
            blend = _from_tables(
                median_filter(_to_tables(scene), (1, 3, 3, 3), mode="nearest").reshape(4, -1)
            )
            start = np.minimum(blend[rows], self._clamped.limit)
            other, other_error = self._clamped.run(start, target[rows], STEPS // 2)
            kept = other_error < 1.01 * error[rows] + INVISIBLE
            scene[rows[kept]] = other[kept]
            error[rows] = np.minimum(error[rows], other_error)
        return scene, error

    def _nearest_samples(self, rgb: Colours) -> Colours:
        from scipy.spatial import KDTree

        samples = _cube(np.r_[0, np.geomspace(1e-3, self._clamped.limit, 31)])
        return samples[KDTree(self._clamped.show(samples)).query(self._itp(rgb))[1]]

    def _interpolate(self, position: Floats) -> Colours:
        from scipy.ndimage import map_coordinates

        values = np.array(
            [map_coordinates(table, position, order=1, mode="nearest") for table in self._tables]
        )
        return np.minimum(_from_tables(values), self._clamped.limit)


def _to_tables(scene: Colours) -> Floats:
    """The lattice as each channel's share of the sum, and the sum: a blend of shares cannot leave a gamut."""
    size = total(scene)
    return np.hstack([scene / size, np.arcsinh(np.cbrt(size))]).T.reshape(4, NODES, NODES, NODES)


def _from_tables(values: Floats) -> Colours:
    return (values[:3] * np.sinh(values[3]) ** 3).T


def _cube(axis: Floats) -> Colours:
    return np.stack(np.meshgrid(axis, axis, axis, indexing="ij"), axis=-1).reshape(-1, 3)
