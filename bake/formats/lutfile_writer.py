"""Writes `.3dl`, `.csp` and `.spi3d` files through OpenColorIO's own writers."""

from collections.abc import Sequence

import PyOpenColorIO as ocio

from bake.formats.cube import comment_lines
from bake.formats.lutfile import tables_transform
from bake.lattice.chain import Chain

_FORMATS = {".3dl": "flame", ".csp": "cinespace", ".spi3d": "spi3d"}
_PRELUT_POINTS = 1024  # the most that cineSpace allows


def write_with_ocio(chain: Chain, description: Sequence[str], suffix: str) -> bytes:
    """The chain is a lattice. For a `.csp`, a scaling and curves can come before it."""
    *shaper, lattice = chain.operators
    # The baker samples from the shaper's space to the output at the nodes, and so copies them.
    config = ocio.Config.CreateRaw()
    config.addColorSpace(ocio.ColorSpace(name="shaped"))
    config.addColorSpace(ocio.ColorSpace(name="in", toReference=tables_transform(Chain(*shaper))))
    config.addColorSpace(ocio.ColorSpace(name="out", fromReference=tables_transform(Chain(lattice))))
    baker = ocio.Baker(config, _FORMATS[suffix], "in", "out", cubeSize=len(chain.lattice.nodes))
    if shaper:
        baker.setShaperSpace("shaped")
        baker.setShaperSize(_PRELUT_POINTS)
    text, comments = baker.bake(), comment_lines(description, "#")
    if suffix == ".csp":
        text = text.replace("END METADATA", f"{comments}END METADATA", 1)
    else:
        text = text + comments if suffix == ".spi3d" else comments + text  # a .spi3d's first lines are fixed
    return text.encode("ascii")
