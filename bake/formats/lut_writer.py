"""Spells compiled ops in any LUT or CDL format."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import PyOpenColorIO as ocio

from bake.formats.clf import write_clf, write_ctf
from bake.formats.csp import write_csp
from bake.formats.cube import comment_lines, write_cube
from bake.formats.dctl import write_dctl
from bake.formats.ops import as_lattice
from bake.formats.spi import write_spi1d, write_spi3d, write_spimtx
from bake.formats.targets import Target
from bake.formats.vlt import write_vlt
from bake.version import __version__

_MARK = "Made by ocio-bake"  # tells a file that we wrote from a user's own
MADE_BY = f"{_MARK} {__version__}"
_SEARCHED = 16_384  # bytes
_CDL_FORMATS = {".cc": "ColorCorrection", ".ccc": "ColorCorrectionCollection", ".cdl": "ColorDecisionList"}


class Header(NamedTuple):
    """What a file says about itself, as far as its format has room."""

    lines: Sequence[str] = ()
    names: tuple[str, str] = ("", "")  # of the input and the output
    transform_ids: Sequence[str] = ()  # the ACES transforms that a CLF stands for, in turn
    is_aces: bool = False  # this and the next two are for a DCTL, as in `write_dctl`
    tag: str | None = None
    store: Callable[[bytes], str] | None = None


def lut_bytes(ops: Sequence[ocio.Transform], target: Target, header: Header) -> bytes:
    lines = header.lines
    match target.suffix:
        case ".cube":
            return write_cube(ops, lines, resolve=target.host == "resolve")
        case ".clf":
            return write_clf(ops, lines, header.names, {"ACEStransformID": header.transform_ids})
        case ".ctf":
            return write_ctf(ops, lines)
        case ".dctl":
            return write_dctl(ops, lines, aces=header.is_aces, tag=header.tag, store=header.store)
        case ".csp":
            return write_csp(ops, lines)
        case ".vlt":
            return write_vlt(as_lattice(ops[0]))
        case ".3dl":
            text = comment_lines(lines, "#") + _sampled(
                ops[0], "lustre" if target.host == "lustre" else "flame"
            )
        case ".spi3d":
            return write_spi3d(ops[0]) + comment_lines(lines, "#").encode()  # its first lines are fixed
        case ".spi1d":
            return write_spi1d(ops)
        case ".spimtx":
            return write_spimtx(ops[0])
        case _:
            cdls = ocio.GroupTransform(list(ops)).write(_CDL_FORMATS[target.suffix], ocio.Config.CreateRaw())
            text = f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {MADE_BY} -->\n{cdls}'
    return text.encode()


def _sampled(lut: ocio.Lut3DTransform, kind: str) -> str:
    """OpenColorIO's baker samples the 3D LUT at its nodes, and so copies them."""
    config = ocio.Config.CreateRaw()
    config.addColorSpace(ocio.ColorSpace(name="in"))
    config.addColorSpace(ocio.ColorSpace(name="out", fromReference=lut))
    return ocio.Baker(config, kind, "in", "out", cubeSize=lut.getGridSize()).bake()


def is_ours(path: Path) -> bool:
    """The line is at the top, or in a `.spi3d` at the end. A `.vlt`, `.spi1d` or `.spimtx` has none."""
    with path.open("rb") as file:
        head = file.read(_SEARCHED)
        file.seek(max(file.seek(0, os.SEEK_END) - _SEARCHED, 0))
        return _MARK.encode() in head + file.read()
