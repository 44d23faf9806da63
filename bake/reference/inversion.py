"""The inverse of any pointwise rendering: the scene colour whose rendering is nearest in ΔE ITP.

A coarse lattice over the display cube is solved once, by walking out from the greys. Where several scene colours
look the same, that finds the one nearest to grey. Every colour then starts from the lattice, so neighbours land
on the same branch, and takes a few steps of `descent`.
"""

from dataclasses import replace

import numpy as np

from bake.reference.arrays import ColourFunction, Colours, Floats, blockwise, mix
from bake.reference.descent import DARKEST, ONES, SOLVED, Descent, length, total
from bake.reference.difference import to_itp
from bake.reference.gamuts import AP1_TO_AP0

NODES = 21
WALK = (0.15, 0.3, 0.45, 0.6, 0.72, 0.84, 0.92, 0.97, 1.0)  # shares of the way from grey to a node
INSET = 5e-4  # keeps the lattice off the cube's faces, behind which a clip hides any number of scene colours
STEPS = 16


class NumericalInverse:
    """`render` takes `(n, 3)` ACES2065-1 to display RGB. Once made, this is safe to call from any thread."""

    def __init__(self, render: ColourFunction, to_xyz: Floats, peak: float, scene_limit: float) -> None:
        self._render, self._to_xyz, self._peak = render, to_xyz, peak
        # The unclamped rendering still has slopes outside the cube, but the clamped one is what is seen.
        self._unclamped = Descent(
            lambda ap1: self._itp(self._rgb(ap1)), scene_limit, self._probe(scene_limit)
        )
        self._clamped = replace(self._unclamped, show=lambda ap1: self._itp(self._rgb(ap1).clip(0, peak)))
        self._greys = self._grey_table(scene_limit)
        self._lattice = self._solve_lattice()

    def __call__(self, rgb: Colours) -> Colours:
        """`(n, 3)` colours within the display cube, to ACES2065-1."""
        start = self._interpolate(rgb)
        neutral = length(rgb - rgb[:, :1]) <= 1e-6 * rgb[:, 0]
        start[neutral] = self._grey(rgb[neutral])
        return self._solve(start, rgb, STEPS)[0] * (rgb @ ONES > 0)[:, None] @ AP1_TO_AP0.T

    def _rgb(self, ap1: Colours) -> Colours:
        return (
            np.nan_to_num(self._render(ap1 @ AP1_TO_AP0.T), posinf=self._peak, neginf=0) if len(ap1) else ap1
        )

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

    def _solve(self, start: Colours, rgb: Colours, steps: int) -> tuple[Colours, Floats]:
        target, refuge = self._itp(rgb), self._grey(mix(rgb, 1e-4 * self._peak, 0.2))
        scene, error = self._unclamped.run(start, target, steps, refuge)
        left = np.flatnonzero(error > SOLVED)
        scene[left], error[left] = self._clamped.run(scene[left], target[left], steps)
        return scene, error

    def _solve_lattice(self) -> Floats:
        """Four tables: each channel's share of the sum, and the sum. Blending shares cannot leave a gamut."""
        axis = np.sin(np.linspace(0, np.pi / 2, NODES))  # closer near the top, where a shoulder is flat
        roots = np.stack(np.meshgrid(axis, axis, axis, indexing="ij"), axis=-1).reshape(-1, 3)
        rgb = self._peak * roots**3
        rgb = (1 - INSET) * mix(rgb, rgb.mean(axis=1, keepdims=True), INSET)
        grey = 0.8 * rgb.mean(axis=1, keepdims=True) * ONES
        scene = self._grey(grey)
        for share in WALK[:-1]:
            scene, _ = self._unclamped.run(scene, self._itp(mix(grey, rgb, share)), 3, self._grey(grey))
        scene = self._reconsider(*self._solve(scene, rgb, 2 * STEPS), rgb)
        size = total(scene)
        return np.hstack([scene / size, np.arcsinh(np.cbrt(size))]).T.reshape(4, NODES, NODES, NODES)

    def _reconsider(self, scene: Colours, error: Floats, rgb: Colours) -> Colours:
        """A walk can end in a fold. Try again from the nearest of a spread of samples; keep clear gains."""
        from scipy.spatial import KDTree

        stuck = np.flatnonzero(error > 0.5)
        if len(stuck):
            axis = np.r_[0, np.geomspace(1e-3, self._clamped.limit, 31)]
            samples = np.stack(np.meshgrid(axis, axis, axis), axis=-1).reshape(-1, 3)
            tree = KDTree(blockwise(self._clamped.show, samples, threads=False))
            other, other_error = self._solve(samples[tree.query(self._itp(rgb[stuck]))[1]], rgb[stuck], STEPS)
            gains = other_error < 0.8 * error[stuck] - 0.3
            scene[stuck[gains]] = other[gains]
        return scene

    def _interpolate(self, rgb: Colours) -> Colours:
        from scipy.ndimage import map_coordinates

        position = np.arcsin(np.cbrt(rgb.T / self._peak)) * (NODES - 1) / (np.pi / 2)
        *shares, level = (
            map_coordinates(table, position, order=1, mode="nearest") for table in self._lattice
        )
        return np.minimum(np.stack(shares, axis=-1) * np.sinh(level)[:, None] ** 3, self._clamped.limit)
