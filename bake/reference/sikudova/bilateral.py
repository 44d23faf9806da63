"""The base layer of a channel: a bilateral filter, on a grid (Paris and Durand, 2006).

The paper's σs is a fifth of the image, so the grid has the same few cells at any size. Its σr is a twentieth
of the channel's maximum; here the top thousandth of the pixels is left out of that, since one sun would
otherwise turn the filter into a plain blur. Those pixels keep their excess in the base layer.
"""

import numpy as np

from bake.reference.arrays import BLOCK, Floats, each_block, mix

SPATIAL_SIGMA, RANGE_SIGMA = 0.2, 0.05
TOP_PERCENTILE = 99.9
CELLS = 3  # to a sigma


def base_layer(channel: Floats) -> Floats:
    """Of an `(h, w)` channel with no negative values. The detail layer is the channel divided by it."""
    values = channel.copy()  # the one buffer, which ends as the result
    top = float(np.percentile(values, TOP_PERCENTILE, method="higher", overwrite_input=True))
    if top <= 0:
        return channel.copy()
    # Each pixel's place in the grid, in cells.
    step = CELLS / (SPATIAL_SIGMA * max(channel.shape))
    rows, columns = (np.arange(count) * step for count in channel.shape)
    scale = CELLS / (RANGE_SIGMA * top)
    shape = (int(rows[-1]) + 2, int(columns[-1]) + 2, int(top * scale) + 2)
    cells, strip = np.empty(channel.shape, np.intp), max(BLOCK // len(columns), 1)

    def place(part: slice) -> None:
        values[part] = np.minimum(channel[part], top)
        places = (rows[part, None], columns, values[part] * scale)
        row, column, level = ((place + 0.5).astype(np.intp) for place in places)
        cells[part] = (row * shape[1] + column) * shape[2] + level

    each_block(place, len(rows), strip)
    sums, counts = (
        _blur(np.bincount(cells.ravel(), weights, np.prod(shape)).reshape(shape).astype(np.float64))
        for weights in (values.ravel(), None)
    )
    # Each pixel's own weight reaches the cells around it, so those that are read are never empty.
    grid = sums / np.maximum(counts, 1e-300)

    def read(part: slice) -> None:
        excess = np.maximum(channel[part] / top, 1)
        values[part] = _trilinear(grid, rows[part, None], columns, values[part] * scale) * excess

    each_block(read, len(rows), strip)
    return values


def _blur(grid: Floats) -> Floats:
    """A Gaussian along each axis, with nothing beyond the edges."""
    for count in grid.shape:
        distance = np.arange(count) - np.arange(count)[:, None]
        grid = np.tensordot(grid, np.exp(-0.5 * (distance / CELLS) ** 2), axes=(0, 0))
    return grid


def _trilinear(grid: Floats, row: Floats, column: Floats, level: Floats) -> Floats:
    _, width, depth = grid.shape
    i, j, k = row.astype(np.intp), column.astype(np.intp), level.astype(np.intp)
    corner, across, up = (i * width + j) * depth + k, column - j, level - k

    def line(offset: int) -> Floats:
        return mix(grid.take(corner + offset), grid.take(corner + offset + 1), up)

    def plane(offset: int) -> Floats:
        return mix(line(offset), line(offset + depth), across)

    return mix(plane(0), plane(width * depth), row - i)
