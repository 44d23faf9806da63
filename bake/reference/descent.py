"""Damped Gauss-Newton steps towards the scene colour that a rendering shows nearest to a target.

Scene colours are AP1, within [0, limit] in each channel, and steps are shares of the channels' sum. Targets
are in ITP, so that distance is ΔE. Every colour descends by itself, whatever else is in the array.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bake.reference.arrays import ColourFunction, Colours, Floats

Indices: TypeAlias = NDArray[np.intp]

SOLVED = 0.003  # ΔE ITP; some ten times float32's noise
INVISIBLE = 0.1  # ΔE ITP; not worth a jump in the scene colour
FLAT = 0.3  # ΔE for a step of 1: a direction that shows less than this has been clipped
FAINT = 2.0  # the same measure, for a direction in which a colour is free to drift
CAUTION = 0.3  # damping for each squared ΔE: out of reach, it stops colours wandering where nothing shows
RETREATS = (0.003, 0.015, 0.06, 0.2, 0.6)  # shares of the way to a refuge
DARKEST = 1e-9
ONES = np.ones(3)


def length(vectors: Floats) -> Floats:
    return np.sqrt((vectors * vectors) @ ONES)


def total(scene: Colours) -> Floats:
    """The sum of the channels, as a column."""
    return np.maximum(scene @ ONES, DARKEST)[:, None]


def _is_flat(slopes: Floats) -> NDArray[np.bool_]:
    """Whether a Jacobian's least singular value, near enough its determinant over its cofactors, is tiny."""
    cofactors = np.cross(slopes[:, [1, 2, 0]], slopes[:, [2, 0, 1]])
    determinant = (slopes[:, 0] * cofactors[:, 0]) @ ONES
    return determinant**2 <= FLAT**2 * np.einsum("nij,nij->n", cofactors, cofactors)


def _normal(slopes: Floats, damping: Floats | float) -> Floats:
    """The damped normal matrices, which stay solvable however steep the rendering is."""
    normal = slopes @ slopes.transpose(0, 2, 1)
    least = 1e-13 * np.einsum("nii->n", normal) + DARKEST
    return normal + (damping + least)[:, None, None] * np.eye(3)


@dataclass(frozen=True)
class Descent:
    show: ColourFunction  # AP1 to ITP
    limit: float
    probe: float  # the step of the finite differences

    def run(
        self, start: Colours, target: Colours, steps: int, refuge: Colours | None = None
    ) -> tuple[Colours, Floats]:
        """The best scene colours found, and their errors.

        Where a rendering clips, no slope leads back. Given a `refuge` for each colour, a clipped start
        retreats towards it, and no step enters a clipped region.
        """
        scene, shown = start.copy(), self.show(start)
        live = np.flatnonzero(length(shown - target) > SOLVED)
        slopes, damping, stride = np.empty((len(scene), 3, 3)), np.zeros(len(scene)), np.ones(len(scene))
        slopes[live] = self._slopes(scene[live], shown[live])
        if refuge is not None and len(flat := live[_is_flat(slopes[live])]):
            scene[flat] = self._retreat(scene[flat], refuge[flat])
            shown[flat] = self.show(scene[flat])
            slopes[flat] = self._slopes(scene[flat], shown[flat])
            live = np.setdiff1d(live, flat[_is_flat(slopes[flat])], assume_unique=True)
        error = length(shown - target)

        for _ in range(steps):
            if not len(live):
                break
            here, slope, miss, before = scene[live], slopes[live], target[live] - shown[live], error[live]
            step = self._step(here, slope, miss, damping[live] + CAUTION * before**2) * stride[live, None]
            expected = np.einsum("ni,nij->nj", step, slope)
            trial = self._advance(here, step)
            seen = self.show(trial)
            after = length(seen - target[live])
            better = after < before
            # Out of reach the error never vanishes, but the fall that the slopes promise does.
            promised = before**2 - length(miss - expected) ** 2
            going = (promised > SOLVED * (SOLVED + before) / 10) & (np.minimum(before, after) > SOLVED)

            renew = np.flatnonzero(better & going)
            slope[renew] = self._slopes(trial[renew], seen[renew])
            if refuge is not None:
                better[renew] = ~_is_flat(slope[renew])
            moved = live[better]
            scene[moved], shown[moved], error[moved] = trial[better], seen[better], after[better]
            slopes[moved] = slope[better]

            good = better & (before**2 - after**2 > promised / 4)
            curvature = (length(expected) / np.maximum(length(step), DARKEST)) ** 2
            damping[live] = np.where(good, damping[live] / 4, 2 * damping[live] + curvature / 2)
            stride[live] = np.where(good, np.minimum(2 * stride[live], 1), stride[live] / 2)
            live = live[going]
        return scene, error

    def tuck(self, scene: Colours, target: Colours, refuge: Colours) -> Colours:
        """Move clipped colours as far towards their refuge as they can go without its showing."""
        scene, first = scene.copy(), self.show(scene)
        rows = np.flatnonzero(_is_flat(self._slopes(scene, first)))
        here, shown, first, target, refuge = scene[rows], first[rows], first[rows], target[rows], refuge[rows]
        allowed, stride = length(first - target) + INVISIBLE / 4, np.full((len(rows), 1), 0.5)
        for _ in range(24):
            slopes, way = self._slopes(here, shown), (refuge - here) / total(here)
            way /= np.maximum(length(way), 1)[:, None]
            # The part of the way that does not show, and a correction for what earlier steps did show.
            pull = FAINT**2 * stride * way + np.einsum("nij,nj->ni", slopes, first - shown)
            step = np.linalg.solve(_normal(slopes, FAINT**2), pull[:, :, None])[:, :, 0]
            trial = np.clip(here + step * total(here), 0, self.limit)
            seen = self.show(trial)
            kept = length(seen - target) <= allowed
            here[kept], shown[kept] = trial[kept], seen[kept]
            stride = np.where(kept[:, None], np.minimum(1.5 * stride, 0.5), stride / 2)
        scene[rows] = here
        return scene

    def _slopes(self, scene: Colours, shown: Colours) -> Floats:
        """The transposed Jacobians, `[colour, scene channel, ITP axis]`."""
        size = total(scene)
        probe = np.where(scene + self.probe * size > self.limit, -self.probe, self.probe)
        moved = scene[:, None] + (probe * size)[:, :, None] * np.eye(3)
        return (self.show(moved.reshape(-1, 3)).reshape(-1, 3, 3) - shown[:, None]) / probe[:, :, None]

    def _retreat(self, scene: Colours, refuge: Colours) -> Colours:
        """The first point on the way to the refuge that is not clipped, or the colour itself if none is."""
        result, rows = scene.copy(), np.arange(len(scene))
        for share in RETREATS:
            here, there = scene[rows], refuge[rows]
            size, other = total(here), total(there)
            trial = ((1 - share) * here / size + share * there / other) * size * (other / size) ** share
            trial = np.minimum(trial, self.limit)
            free = ~_is_flat(self._slopes(trial, self.show(trial)))
            result[rows[free]] = trial[free]
            rows = rows[~free]
        return result

    def _step(self, scene: Colours, slopes: Floats, miss: Colours, damping: Floats) -> Floats:
        """The Levenberg-Marquardt step. A channel that would leave its range stops at the end of it."""
        size = total(scene)
        low, high = -scene / size, (self.limit - scene) / size
        pull = np.einsum("nij,nj->ni", slopes, miss)
        normal = _normal(slopes, damping)
        held = ((low > -1e-9) & (pull < 0)) | ((high < 1e-9) & (pull > 0))
        step, rows = np.zeros_like(scene), np.arange(len(scene))
        for _ in range(3):
            fixed = held[rows]
            system = np.where(fixed[:, :, None], np.eye(3), normal[rows])
            wanted = np.linalg.solve(system, np.where(fixed, step[rows], pull[rows])[:, :, None])[:, :, 0]
            step[rows] = np.clip(wanted, low[rows], high[rows])
            stopped = (step[rows] != wanted) & ~fixed
            held[rows] |= stopped
            rows = rows[stopped.any(axis=1)]
        return step / np.maximum(length(step), 1)[:, None]

    def _advance(self, scene: Colours, step: Floats) -> Colours:
        """Take a step. Tone curves are nearer straight in stops, so a change of the sum acts as a ratio."""
        size, growth = total(scene), (step @ ONES)[:, None]
        straight = scene + size * step
        curved = straight * np.exp(growth) / np.maximum(1 + growth, 0.1)
        topped = (straight >= self.limit * (1 - 1e-9)) @ ONES > 0
        return np.clip(np.where(topped[:, None], straight, curved), 0, self.limit)
