"""Array types, and running a pointwise function over a large array in cache-sized blocks."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bake.errors import BakeError

Floats: TypeAlias = NDArray[np.float64]
Colours: TypeAlias = Floats  # shaped (..., 3)
Image: TypeAlias = NDArray[np.floating[Any]]  # (height, width) or (height, width, channels), of any precision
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


def each_block(
    run: Callable[[slice], None], count: int, size: int = BLOCK, threads: int | None = None
) -> None:
    """Call `run` on slices that cover `count` items, by default from a thread for each core."""
    blocks = [slice(start, start + size) for start in range(0, count, size)]
    if len(blocks) < 2:
        for block in blocks:
            run(block)
        return
    # glibc keeps twice its largest freed allocation, up to 32 MB, for reuse. Without this one it would give
    # each block's temporaries back to the system, and the next block would fault them in again.
    np.empty(30_000_000, np.uint8)
    with ThreadPoolExecutor(threads or min(core_count(), 8)) as pool:
        list(pool.map(run, blocks))


def pixelwise(
    function: Callable[..., NDArray[Any]], *images: NDArray[Any], out: NDArray[Any] | None = None
) -> NDArray[Any]:
    """Apply `function` to images of one height and width. It sees each as float64 `(n,)` or `(n, channels)`.

    `out` is a C-ordered array for the result, and may be one of the images.
    """
    shape, count = images[0].shape[:2], images[0].shape[0] * images[0].shape[1]
    pixels = [image.reshape(count, *image.shape[2:]) for image in images]

    def compute(block: slice) -> NDArray[Any]:
        return function(*(values[block].astype(np.float64) for values in pixels))

    if out is None or count > BLOCK:
        # One pixel alone shows the result's type, and lets `function` make its tables before threads start.
        first = compute(slice(1))
        out = np.empty((*shape, *first.shape[1:]), first.dtype) if out is None else out
    assert out.flags.c_contiguous
    results = out.reshape(count, *out.shape[2:])

    def run(block: slice) -> None:
        results[block] = compute(block)

    each_block(run, count)
    return out


def blockwise(function: ColourFunction, colours: ArrayLike) -> Colours:
    """Apply a function of `(n, 3)` float64 colours to any `(..., 3)` array, which is left as it is."""
    source = np.asarray(colours)
    if source.shape[-1:] != (3,):
        raise BakeError(f"Colours must be shaped (..., 3), not {source.shape}.")
    row = source.reshape(1, -1, 3)
    return pixelwise(function, row, out=np.empty(row.shape)).reshape(source.shape)
