"""Which hosts will refuse or misread a LUT file. docs/hosts.md says how each of these is known."""

import re
from collections.abc import Iterator

import PyOpenColorIO as ocio

from bake.formats.targets import FORMATS, config_target
from bake.formats.text import read_head
from bake.ocio.config_io import FAILURES, undisturbed
from bake.ocio.processors import processor
from bake.transforms.lut_identity import Identity

_BOX_SIZE = FORMATS[".cube"].size


def host_faults(found: Identity) -> list[str]:
    return list(_faults(found))


def _faults(found: Identity) -> Iterator[str]:
    loaded, suffix, ops = found.loaded, found.path.suffix.lower(), list(found.loaded.transform)
    lattices = [op for op in ops if isinstance(op, ocio.Lut3DTransform)]
    if loaded.video_in or loaded.video_out:
        yield "OpenColorIO (Nuke, Blender) and ffmpeg refuse Resolve's video-range tags."
    elif not _loads(found):
        yield "OpenColorIO (Nuke, Blender) refuses the file as it is written."
    elif not all(config_target().has(op) for op in ops):
        yield "Hosts on an older OpenColorIO, such as 2.1, lack one of its ops."
    if suffix == ".cube" and lattices:
        if any(isinstance(op, ocio.Lut1DTransform) for op in ops):
            yield "ffmpeg misreads a cube that has a 1D shaper, and a LUT box is unlikely to load one."
        elif len(ops) > 1:
            yield "ffmpeg ignores or misreads its input range, and a LUT box is unlikely to heed it."
        table = lattices[0].getData()
        if table.min() < -1e-4 or table.max() > 1.0001:
            ends = f"{table.min():.3g} to {table.max():.3g}"
            yield f"Its values run from {ends}: LUT boxes hold only 0 to 1, and three.js wraps the rest."
        if (loaded.size or 0) > _BOX_SIZE:
            yield f"LUT boxes and cameras take {_BOX_SIZE} points at most."
    if suffix == ".3dl" and re.search("^3DMESH", read_head(found.path), re.MULTILINE):
        yield "ffmpeg misreads this Lustre form of .3dl."
    if suffix not in (".cube", ".3dl", ".vlt", ".csp", ".m3d"):
        yield f"ffmpeg, LUT boxes and cameras do not read {suffix} files."


def _loads(found: Identity) -> bool:
    try:
        with undisturbed():
            processor(ocio.FileTransform(str(found.path.absolute())))
    except (*FAILURES, TypeError):
        return bool(re.search("[$%]", str(found.path.absolute())))  # then it is the path that it cannot take
    return True
