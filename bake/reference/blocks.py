"""Runs a pointwise function of several images in cache-sized blocks. `arrays.blockwise` takes only one."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bake.reference.arrays import BLOCK, Floats, core_count

Image: TypeAlias = NDArray[np.floating[Any]]  # (height, width) or (height, width, channels), of any precision


def pixelwise(function: Callable[..., Floats], *images: Image) -> Floats:
    """Apply `function` to images of one height and width. It sees each as `(n,)` or `(n, channels)`."""
    shape = images[0].shape[:2]
    rows = [image.reshape(shape[0] * shape[1], *image.shape[2:]) for image in images]

    def block(start: int) -> Floats:
        return function(*(row[start : start + BLOCK].astype(np.float64) for row in rows))

    first = block(0)
    result = np.empty((len(rows[0]), *first.shape[1:]))
    result[:BLOCK] = first

    def run(start: int) -> None:
        result[start : start + BLOCK] = block(start)

    with ThreadPoolExecutor(min(core_count(), 8)) as pool:
        list(pool.map(run, range(BLOCK, len(result), BLOCK)))
    return result.reshape(*shape, *first.shape[1:])
