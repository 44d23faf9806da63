"""Damped Gauss-Newton steps towards the scene colour that a rendering shows nearest to a target.

Scene colours are AP1, within [0, limit] in each channel, and steps are shares of the channels' sum. Targets
are in ITP, so that distance is ΔE. Every colour descends by itself: its neighbours in the array do not matter.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bake.reference.arrays import ColourFunction, Colours, Floats

SOLVED = 0.003  # ΔE ITP; some ten times float32's noise
FLAT = 0.3  # ΔE for a step of 1: a direction that shows less than this has been clipped
DARKEST = 1e-9
ONES = np.ones(3)


def length(vectors: Floats) -> Floats:
    return np.sqrt((vectors * vectors) @ ONES)


def total(scene: Colours) -> Floats:
    """The sum of the channels, as a column."""
    return np.maximum(scene @ ONES, DARKEST)[:, None]


def is_flat(slopes: Floats) -> NDArray[np.bool_]:
    """Whether a Jacobian's least singular value, near enough its determinant over its cofactors, is tiny."""
    cofactors = np.cross(slopes[:, [1, 2, 0]], slopes[:, [2, 0, 1]])
    determinant = (slopes[:, 0] * cofactors[:, 0]) @ ONES
    return determinant**2 <= FLAT**2 * np.einsum("nij,nij->n", cofactors, cofactors)


@dataclass(frozen=True)
class Descent:
    show: ColourFunction  # AP1 to ITP
    limit: float
    probe: float  # the step of the finite differences

    def slopes(self, scene: Colours, shown: Colours) -> Floats:
        """The transposed Jacobians, `[colour, scene channel, ITP axis]`."""
        size = total(scene)
        probe = np.where(scene + self.probe * size > self.limit, -self.probe, self.probe)
        moved = scene[:, None] + (probe * size)[:, :, None] * np.eye(3)
        return (self.show(moved.reshape(-1, 3)).reshape(-1, 3, 3) - shown[:, None]) / probe[:, :, None]

    def run(
        self, start: Colours, target: Colours, steps: int, refuge: Colours | None = None
    ) -> tuple[Colours, Floats]:
        """The best scene colours found, and their errors.

        Where a rendering clips, no slope leads back. Given a `refuge` for each colour, a start that is clipped
        retreats towards it, and no step enters a clipped region.
        """
        scene, shown = start.copy(), self.show(start)
        error = length(shown - target)
        live = np.flatnonzero(error > SOLVED)
        slopes, damping = np.empty((len(scene), 3, 3)), np.full(len(scene), 1e-3)
        slopes[live] = self.slopes(scene[live], shown[live])
        if refuge is not None:
            live = np.setdiff1d(live, self._retreat(live, scene, shown, slopes, refuge), assume_unique=True)
            error = length(shown - target)

        for _ in range(steps):
            if not len(live):
                break
            here, slope, miss, before = scene[live], slopes[live], target[live] - shown[live], error[live]
            step = self._step(here, slope, miss, damping[live])
            expected = np.einsum("ni,nij->nj", step, slope)
            trial = self._advance(here, step)
            seen = self.show(trial)
            after = length(seen - target[live])
            better = after < before
            # Out of reach, the error soon stops falling; so does the fall that the slopes promise.
            promised = before**2 - length(miss - expected) ** 2
            going = (promised > SOLVED * (SOLVED + before) / 10) & (np.minimum(before, after) > SOLVED)

            renew = np.flatnonzero(better & going)
            slope[renew] = self.slopes(trial[renew], seen[renew])
            if refuge is not None:
                better[renew] = ~is_flat(slope[renew])
            moved = live[better]
            scene[moved], shown[moved], error[moved] = trial[better], seen[better], after[better]
            slopes[moved] = slope[better]
            # Damping equal to the curvature along a step halves it.
            curvature = (length(expected) / np.maximum(length(step), DARKEST)) ** 2
            good = better & (before**2 - after**2 > promised / 4)
            damping[live] = np.where(good, damping[live] / 4 + 1e-6, 3 * damping[live] + curvature)
            live = live[going]
        return scene, error

    def _retreat(
        self, which: NDArray[np.intp], scene: Colours, shown: Colours, slopes: Floats, refuge: Colours
    ) -> NDArray[np.intp]:
        """Move clipped colours, in place, to just inside the clip. Returns those that found no way out."""
        which = which[is_flat(slopes[which])]
        for share in (0.003, 0.015, 0.06, 0.2, 0.6):
            if not len(which):
                break
            here, there = scene[which], refuge[which]
            size, other = total(here), total(there)
            trial = ((1 - share) * here / size + share * there / other) * size * (other / size) ** share
            trial = np.minimum(trial, self.limit)
            seen = self.show(trial)
            slope = self.slopes(trial, seen)
            free = ~is_flat(slope)
            scene[which[free]], shown[which[free]], slopes[which[free]] = trial[free], seen[free], slope[free]
            which = which[~free]
        return which

    def _step(self, scene: Colours, slopes: Floats, miss: Colours, damping: Floats) -> Floats:
        """The Levenberg-Marquardt step. A channel that would leave its range stops at the end of it."""
        size = total(scene)
        low, high = -scene / size, (self.limit - scene) / size
        pull = np.einsum("nij,nj->ni", slopes, miss)
        normal = slopes @ slopes.transpose(0, 2, 1) + damping[:, None, None] * np.eye(3)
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
        """Take a step. Tone curves are nearer straight in stops, so what changes the sum is taken as a ratio."""
        size, growth = total(scene), (step @ ONES)[:, None]
        straight = scene + size * step
        curved = np.clip(straight * np.exp(growth) / np.maximum(1 + growth, 0.1), 0, self.limit)
        topped = (straight >= self.limit * (1 - 1e-9)) @ ONES > 0
        return np.where(topped[:, None], np.clip(straight, 0, self.limit), curved)
