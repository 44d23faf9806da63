"""Finds where many paths through colour space leave a gamut, all at once."""

from collections.abc import Callable

import numpy as np

from bake.reference.arrays import Floats

HALVINGS, SECANTS = 6, 2


def exit_point(margins: Callable[[Floats], Floats], count: int) -> Floats:
    """For each of `count` paths, the position in [0, 1] where it leaves; 1 if it ends inside.

    `margins` takes a position on each path and returns `(faces, count)` values, which are negative outside
    a face. Paths start inside. Each face gets its own secant, so an edge of the gamut costs no accuracy.
    """
    low = np.zeros(count)
    for step in range(1, HALVINGS + 1):
        middle = low + 0.5**step
        low = np.where(margins(middle).min(axis=0) >= 0, middle, low)
    high = low + 0.5**HALVINGS
    inner, outer = margins(low), margins(high)
    position = _secant(low, high, inner, outer)
    for _ in range(SECANTS):
        found = margins(position)
        inside = found.min(axis=0) >= 0
        low, inner = np.where(inside, position, low), np.where(inside, found, inner)
        high, outer = np.where(inside, high, position), np.where(inside, outer, found)
        position = _secant(low, high, inner, outer)
    return position


def _secant(low: Floats, high: Floats, inner: Floats, outer: Floats) -> Floats:
    inner = np.maximum(inner, 0)
    share = np.divide(inner, inner - outer, out=np.ones_like(inner), where=outer < 0)
    return low + (high - low) * share.min(axis=0)
