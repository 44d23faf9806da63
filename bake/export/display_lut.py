"""Exports a function from display code values to display code values."""

from collections.abc import Sequence
from pathlib import Path

from bake.formats.atomic import write_file
from bake.formats.cube import write_cube
from bake.lattice.chain import Chain, Lattice
from bake.lattice.interpolation import grid
from bake.reference.arrays import ColourFunction, blockwise


def export_display_lut(
    out: Path,
    function: ColourFunction,
    *,
    description: Sequence[str],
    size: int | None = None,
    host: str | None = None,
) -> None:
    write_file(out, write_cube(Chain(Lattice(blockwise(function, grid(size or 33)))), description))
