"""Writes `.cube` files, and the comment lines that other text formats share."""

import textwrap
import unicodedata
from collections.abc import Sequence

import numpy as np

from bake.formats.numbers import fixed_rows, float_rows
from bake.lattice.chain import Chain, Curves, Lattice, Matrix
from bake.reference.arrays import Colours, Floats

DECIMALS = 6
_WIDTH = 200  # Adobe's specification allows 250 bytes a line


def comment_lines(description: Sequence[str], mark: str) -> str:
    """Short lines of printable ASCII, which is all that some LUT boxes read, each starting with `mark`."""
    lines = []
    for text in description:
        letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        plain = "".join(c if " " <= c <= "~" else " " if c.isspace() else "?" for c in letters)
        lines += textwrap.wrap(plain, _WIDTH, subsequent_indent="  ")
    return "".join(f"{mark} {line}\n" for line in lines)


def write_cube(chain: Chain, description: Sequence[str]) -> bytes:
    """A lone lattice makes the portable kind. After a scaling and curves, it makes Resolve's shaper kind."""
    match chain.operators:
        case (Lattice(nodes),):
            body = lattice_text(nodes)
        case (Matrix() as scaling, Curves(table), Lattice(nodes)):
            low, high = scaling.inverse()(np.array([[0.0] * 3, [1.0] * 3]))[:, 0]
            body = (
                f"LUT_1D_SIZE {len(table)}\nLUT_1D_INPUT_RANGE {low:.9g} {high:.9g}\n"
                f"LUT_3D_SIZE {len(nodes)}\nLUT_3D_INPUT_RANGE 0 1\n"
                f"{fixed_rows(table, 8)}{_node_rows(nodes)}"
            )
        case _:
            raise TypeError("a .cube holds one lattice, with or without curves before it")
    return (comment_lines(description, "#") + body).encode("ascii")


def lattice_text(nodes: Colours) -> str:
    return f"LUT_3D_SIZE {len(nodes)}\n{_node_rows(nodes)}"


def curves_text(table: Floats) -> str:
    return f"LUT_1D_SIZE {len(table)}\n{float_rows(table)}"


def _node_rows(nodes: Colours) -> str:
    return fixed_rows(nodes.transpose(2, 1, 0, 3).reshape(-1, 3), DECIMALS)  # red varies fastest
