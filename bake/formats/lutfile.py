"""Reads any LUT file into an OpenColorIO transform that holds its data."""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio

from bake import limits
from bake.errors import BakeError
from bake.formats.cube_parser import read_cube
from bake.formats.text import read_text
from bake.lattice.chain import Chain, Curves, Lattice, Matrix

LEGAL_BLACK, LEGAL_WHITE = 64 / 1023, 940 / 1023  # where legal (video) range puts 0 and 1
_PROFILES = (".icc", ".icm", ".pf")  # the only binary formats
_XML_ENCODING = re.compile(r"""\A\s*(<\?xml[^>]*?)\s+encoding\s*=\s*["'][^"']*["']""")


@dataclass(frozen=True)
class LoadedLut:
    transform: ocio.GroupTransform  # a 3D LUT is tetrahedral unless its file says otherwise
    size: int | None  # points an axis of the largest 3D LUT
    video_in: bool = False  # Resolve's tags for legal range, which are not applied in the transform
    video_out: bool = False


def read_lut(path: Path) -> LoadedLut:
    if path.suffix.lower() == ".cube":
        cube = read_cube(path)
        group = tables_transform(cube.chain)
        return LoadedLut(group, _size(group), cube.video_in, cube.video_out)
    group = _read_with_ocio(path)
    for step in group:
        if isinstance(step, ocio.Lut1DTransform) and step.getInputHalfDomain():
            continue  # it has entries for NaN and infinity
        if (
            isinstance(step, ocio.Lut1DTransform | ocio.Lut3DTransform)
            and not np.isfinite(step.getData()).all()
        ):
            raise BakeError(f"{path} holds NaN or infinity in its table. Export the LUT again.")
    return LoadedLut(group, _size(group))


def tables_transform(chain: Chain) -> ocio.GroupTransform:
    """OpenColorIO's form of a chain of the operators that a `.cube` has: scalings and tables."""
    group = ocio.GroupTransform()
    for operator in chain.operators:
        match operator:
            case Matrix(matrix, offset):
                square = np.identity(4)
                square[:3, :3] = matrix
                step = ocio.MatrixTransform(square.ravel().tolist(), [*offset, 0])
            case Curves(table):
                step = ocio.Lut1DTransform(length=len(table), interpolation=ocio.INTERP_LINEAR)
                step.setData(table.astype(np.float32).ravel())
            case Lattice(nodes):
                step = ocio.Lut3DTransform(gridSize=len(nodes), interpolation=ocio.INTERP_TETRAHEDRAL)
                step.setData(nodes.astype(np.float32).ravel())
            case _:
                raise TypeError(f"a .cube has no {type(operator).__name__}")
        group.appendTransform(step)
    return group


def _size(group: ocio.GroupTransform) -> int | None:
    return max((step.getGridSize() for step in group if isinstance(step, ocio.Lut3DTransform)), default=None)


def _read_with_ocio(path: Path) -> ocio.GroupTransform:
    suffix = path.suffix.lower()
    known = sorted({f".{extension}" for _, extension in ocio.FileTransform.getFormats()})
    if suffix == ".dctl":
        raise BakeError(
            f"{path} is a program, which only Resolve runs. Use the same LUT as a .clf or a .cube."
        )
    if suffix not in known:
        raise BakeError(f"{path} is not named as a LUT file. The formats read are {', '.join(known)}.")
    # OpenColorIO reads a clean copy, since it expands `$` in paths, caches by name and knows only UTF-8.
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, f"lut{suffix}")
        config = ocio.Config.CreateRaw()
        config.setWorkingDir(str(path.resolve().parent))  # a CTF can refer to files beside it
        try:
            copy.write_bytes(_content(path))
            source = ocio.FileTransform(str(copy), interpolation=ocio.INTERP_BEST)
            return config.getProcessor(source).createGroupTransform()
        except OSError as error:
            raise BakeError(f"Cannot read {path}: {error.strerror or error}. Check the path.") from error
        except (ocio.Exception, ocio.ExceptionMissingFile, UnicodeDecodeError) as error:
            reason = " ".join(str(error).replace(str(copy), path.name).split())
            reason = reason.rpartition("failed with:")[2].strip()[:400]
            line = re.search(r"line \(?(\d+)", reason, re.IGNORECASE)
            place = f"{path}, line {line[1]}" if line else path
            raise BakeError(
                f"{place}: this is not a sound {suffix} file. Copy or export it again. "
                f"OpenColorIO says: {reason}"
            ) from error


def _content(path: Path) -> bytes:
    if path.suffix.lower() in _PROFILES and path.stat().st_size <= limits.MAX_LUT_BYTES:
        return path.read_bytes()
    text = read_text(path, limits.MAX_LUT_BYTES)
    if not text.strip():
        raise BakeError(f"{path}, line 1: the file is empty. Copy or export it again.")
    return _XML_ENCODING.sub(r"\1", text).encode()
