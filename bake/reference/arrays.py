"""Array types, and running a pointwise function over a large array in cache-sized blocks."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bake.errors import BakeError

Floats: TypeAlias = NDArray[np.float64]
Colours: TypeAlias = Floats  # shaped (..., 3)
ColourFunction: TypeAlias = Callable[[Colours], Colours]

BLOCK = 24_576  # large enough that threads seldom wait for the interpreter, small enough for the cache
HUGE = 1e30  # stands in for infinity: above every rendering's range, and finite in float32


def mix(a: Floats | float, b: Floats | float, t: Floats | float) -> Floats:
    return np.add(a, t * (b - a))


def finite(colours: Colours) -> Colours:
    """The policy for non-finite input: a NaN channel is 0, and an infinite one is ±1e30."""
    return np.clip(np.where(np.isnan(colours), 0.0, colours), -HUGE, HUGE)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def blockwise(function: ColourFunction, colours: ArrayLike, *, threads: bool = True) -> Colours:
    """Apply a function of `(n, 3)` float64 colours to any `(..., 3)` array, which is left as it is."""
    source = np.asarray(colours)
    if source.shape[-1:] != (3,):
        raise BakeError(f"Colours must be shaped (..., 3), not {source.shape}.")
    rows = source.reshape(-1, 3)
    result = np.empty(rows.shape)

    def run(start: int) -> None:
        result[start : start + BLOCK] = function(rows[start : start + BLOCK].astype(np.float64))

    starts = range(0, len(rows), BLOCK)
    if threads and len(starts) > 1:
        with ThreadPoolExecutor(min(core_count(), 8)) as pool:
            list(pool.map(run, starts))
    else:
        for start in starts:
            run(start)
    return result.reshape(source.shape)
