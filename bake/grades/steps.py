"""One step of a shot's grade, and whether two files state the same one."""

import filecmp
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import PyOpenColorIO as ocio

from bake.formats.cdl import Cdl
from bake.grades.table import Reading
from bake.ocio.processors import content_hash
from bake.transforms.looks import Grade, cdl_op, read_look
from bake.transforms.transform import Transform

_ROUNDING = 1.01e-4  # an EDL has room for four decimals, and programs round or cut off the rest


class GradeStep(NamedTuple):
    """A CDL, a LUT's file or an AMF's look, and its working space. None leaves that to a LUT's format."""

    source: Cdl | Path | Transform
    space: str | None
    is_applied: bool = False  # the pictures hold it already
    is_standard: bool = False  # it is one of the Academy's looks, and so holds no shot's grade
    as_view: Reading | None = None  # for a LUT that is the shot's whole view

    @property
    def description(self) -> str:
        if isinstance(self.source, Transform):
            return self.source.name
        if isinstance(self.source, Path):
            return (
                self.source.name
                + f" in {self.space}" * bool(self.space)
                + ", as its view" * bool(self.as_view)
            )
        sop, saturation = self.source[:3], self.source.saturation
        groups = "".join(f"({' '.join(f'{value:.10g}' for value in group)})" for group in sop)
        return f"SOP {groups} SAT {saturation:.10g} in {self.space}"

    def grade(self, clamp: bool) -> Grade:
        if isinstance(self.source, Cdl):
            op = cdl_op(self.source)
            op.setStyle(ocio.CDL_ASC if clamp else ocio.CDL_NO_CLAMP)
            return Grade(str(self.space), [op])
        if isinstance(self.source, Transform):
            return Grade(str(self.space), self.source.steps)
        space, ops = look_file(self.source)
        return Grade(self.space or space, ops)

    def is_like(self, other: "GradeStep") -> bool:
        """Whether they hold the same numbers, in whatever working space."""
        one, two = self.source, other.source
        if one == two:
            return True
        if isinstance(one, Cdl) and isinstance(two, Cdl):
            return same_cdl(one, two)
        if isinstance(one, Path) and isinstance(two, Path):
            with suppress(OSError):
                return filecmp.cmp(one, two, shallow=False)
        if isinstance(one, Transform) and isinstance(two, Transform):
            return content_hash(one.steps) == content_hash(two.steps)
        return False


def same_cdl(one: Cdl, other: Cdl) -> bool:
    numbers = ([*cdl.slope, *cdl.offset, *cdl.power, cdl.saturation] for cdl in (one, other))
    return all(abs(a - b) < _ROUNDING for a, b in zip(*numbers, strict=True))


def look_file(path: Path) -> Grade:
    """A shot's LUT is examined and then used, and a show's look is in every shot's AMF."""
    with suppress(OSError):
        status = path.stat()
        return _read(path.absolute(), path, status.st_mtime_ns, status.st_size)
    return read_look(path)


@lru_cache(maxsize=4)
def _read(_: Path, path: Path, *_version: int) -> Grade:
    return read_look(path)
