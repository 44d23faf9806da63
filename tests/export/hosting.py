"""Runs exported files as hosts do, and the official transforms that they are compared with."""

import ctypes
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio
import pytest

from bake.reference.difference import delta_e_itp
from tests.oracle import OFFICIAL, apply, run

SDR = ("Rec.1886 Rec.709 - Display", "ACES 2.0 - SDR 100 nits (Rec.709)")
HDR = ("Rec.2100-PQ - Display", "ACES 2.0 - HDR 1000 nits (P3 D65)")
TARGETS = {"sdr": SDR, "hdr1000": HDR}
INTERPOLATIONS = {"tetrahedral": ocio.INTERP_TETRAHEDRAL, "trilinear": ocio.INTERP_LINEAR}
COMPILER = shutil.which("cc") or shutil.which("gcc") or shutil.which("clang")

needs_compiler = pytest.mark.skipif(COMPILER is None, reason="there is no C compiler to build a DCTL with")


def convert(colours, source, destination):
    return run(OFFICIAL.getProcessor(source, destination), colours)


def official(colours, space, view=SDR):
    return run(OFFICIAL.getProcessor(space, *view, ocio.TRANSFORM_DIR_FORWARD), colours).clip(0)


def delta_e(codes, others, view=SDR):
    light = (
        convert(np.clip(each, 0, None), view[0], "CIE XYZ-D65 - Display-referred") for each in (codes, others)
    )
    return delta_e_itp(*light)


def through(path, colours, interpolation="tetrahedral"):
    """The file as OpenColorIO reads it, or a DCTL as a C compiler does."""
    if path.suffix == ".dctl":
        return _compiled(path, colours, interpolation)
    return apply(ocio.FileTransform(str(path), interpolation=INTERPOLATIONS[interpolation]), colours)


def _compiled(path, colours, interpolation):
    """Does what Resolve does before it compiles: takes out its own keywords, and loads the tables."""
    tables = []

    def load(name, cube):
        key, size, *numbers = cube.split()
        tables.append((name, int(size), key == "LUT_3D_SIZE", np.array(numbers, np.float32)))
        return f"enum {{ {name} = {len(tables) - 1} }};"

    text = path.read_text("ascii")
    text = re.sub(r"DEFINE_CUBE_LUT\((\w+)\) \{([^}]*)\}", lambda m: load(m[1], m[2]), text)
    text = re.sub(r"DEFINE_LUT\((\w+), (.*)\)", lambda m: load(m[1], (path.parent / m[2]).read_text()), text)
    library = path.with_suffix(".so")
    if not library.exists():
        shim = Path(__file__).with_name("dctl_shim.h")
        strict = ["-std=c99", "-Wall", "-Wdouble-promotion", "-Wfloat-conversion", "-Werror"]
        command = [
            COMPILER,
            *strict,
            "-shared",
            "-fPIC",
            "-include",
            shim,
            "-x",
            "c",
            "-",
            "-o",
            library,
            "-lm",
        ]
        subprocess.run(command, input=text, text=True, check=True)
    program = ctypes.CDLL(str(library))
    for index, (_, size, is_3d, values) in enumerate(tables):
        assert len(values) == 3 * size ** (3 if is_3d else 1)
        program.set_table(index, size, is_3d, values.ctypes)
    pixels = np.array(colours, np.float32, order="C")
    program.render(pixels.ctypes, pixels.size // 3, interpolation == "tetrahedral")
    return pixels.astype(float)
