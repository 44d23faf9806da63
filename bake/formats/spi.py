"""Writes Sony Pictures Imageworks' `.spi1d`, `.spi3d` and `.spimtx`. None has room for a description."""

from collections.abc import Sequence
from itertools import product
from operator import add

import numpy as np
import PyOpenColorIO as ocio

from bake.formats.numbers import decimals_for, fixed_rows, float_rows
from bake.formats.ops import as_lattice, table_parts


def write_spi1d(ops: Sequence[ocio.Transform]) -> bytes:
    """The ops are a 1D LUT, with one input range for all channels."""
    ends, table, _ = table_parts(ops)
    if table is None:
        raise TypeError("a .spi1d holds curves")
    columns = table[:, :1] if (table == table[:, :1]).all() else table
    head = f"Version 1\nFrom {float_rows(ends[:, :1].T)}Length {len(table)}\nComponents {columns.shape[1]}\n"
    return f"{head}{{\n{float_rows(columns)}}}\n".encode("ascii")


def write_spi3d(op: ocio.Lut3DTransform) -> bytes:
    nodes, size = as_lattice(op).nodes.reshape(-1, 3), op.getGridSize()
    places = map("".join, product([f"{index} " for index in range(size)], repeat=3))
    rows = map(add, places, fixed_rows(nodes, decimals_for(nodes, 7)).splitlines(keepends=True))
    return f"SPILUT 1.0\n3 3\n{size} {size} {size}\n{''.join(rows)}".encode("ascii")


def write_spimtx(op: ocio.MatrixTransform) -> bytes:
    """Its offsets are in 16-bit code values."""
    rows = np.column_stack([np.reshape(op.getMatrix(), (4, 4))[:3, :3], 65535 * np.array(op.getOffset()[:3])])
    return float_rows(rows).encode("ascii")
