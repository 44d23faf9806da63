"""What each destination holds: LUT formats, the hosts that read them, and OpenColorIO's profiles."""

import copy
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

import PyOpenColorIO as ocio

from bake import limits
from bake.errors import BakeError
from bake.fit.interpolation import Interpolation
from bake.formats import vlt
from bake.formats.cdl import CDL_SUFFIXES
from bake.formats.ops import FORWARD, LOGS, TABLES, as_matrix
from bake.formats.profiles import PROFILE, PROFILE_1, Profile
from bake.names import match

_CHANGED = re.compile("PQ|ST-?2084|HLG")  # these built-ins clipped their range before OpenColorIO 2.4


@dataclass(frozen=True)
class Target:
    suffix: str
    # Any ops that it `has`; a 1D LUT before a 3D LUT; or just one table or formula.
    holds: Literal["ops", "shaper", "3D LUT", "1D LUT", "matrix", "CDL"]
    size: int = 65  # points an axis of what is baked, unless the user gives a size
    interpolation: Interpolation = "tetrahedral"  # what the nodes are fitted for
    levels: int | None = None  # the highest value, if the file holds whole numbers that stand for 0 to 1
    least_size: int = limits.MIN_EXPORT_LATTICE
    sizes: tuple[int, ...] = ()  # the only ones that are loaded, where that is so
    host: str | None = None
    profile: Profile | None = None  # of a config

    @property
    def is_device(self) -> bool:
        """Whether it goes into a box or a camera, which loads nothing better."""
        return self.host in ("lutbox", "aja", "panasonic") or self.suffix == ".vlt"

    def has(self, op: object) -> bool:
        """Whether it holds the op as it is."""
        return isinstance(op, ocio.Transform) and _HAS[self.suffix](self, op)


def _in_clf(target: Target, op: ocio.Transform) -> bool:
    if isinstance(op, ocio.Lut1DTransform) and op.getHueAdjust() != ocio.HUE_NONE:
        return False
    if isinstance(op, TABLES | ocio.RangeTransform):
        return bool(op.getDirection() == FORWARD)
    formulas = LOGS | ocio.CDLTransform | ocio.ExponentTransform | ocio.ExponentWithLinearTransform
    return isinstance(op, formulas) or as_matrix(op) is not None


def _in_profile(target: Target, op: ocio.Transform) -> bool:
    """Whether its text can state the op, or a file beside it, and its OpenColorIO gives today's result."""
    assert target.profile is not None
    if target.profile == PROFILE_1:  # what `bake.compile.version_1` can spell
        names = ocio.FileTransform | ocio.ColorSpaceTransform | ocio.LookTransform | ocio.DisplayViewTransform
        is_plain = isinstance(op, names | ocio.MatrixTransform | ocio.AllocationTransform)
        return is_plain or _in_clf(target, op if op.getDirection() == FORWARD else _forward(op))
    if isinstance(op, TABLES | LOGS | ocio.MatrixTransform | ocio.CDLTransform | ocio.ColorSpaceTransform):
        return True  # asking is slow, and every profile 2 has these
    if isinstance(op, ocio.BuiltinTransform) and target.profile < (2, 4) and _CHANGED.search(op.getStyle()):
        return False
    probe = ocio.Config.CreateRaw()
    probe.setVersion(*target.profile)
    probe.addColorSpace(ocio.ColorSpace(name="probe", toReference=op))
    try:
        probe.serialize()
    except ocio.Exception:
        return False
    return True


def _forward(op: ocio.Transform) -> ocio.Transform:
    op = copy.deepcopy(op)
    op.setDirection(FORWARD)
    return op


_HAS: dict[str, Callable[[Target, ocio.Transform], bool]] = {
    ".clf": _in_clf,
    ".dctl": _in_clf,  # its writer has code for the same ops
    ".ctf": lambda _, op: not isinstance(op, ocio.BuiltinTransform),
    ".ocio": _in_profile,
}


def config_target(profile: Profile = PROFILE) -> Target:
    return Target(".ocio", "ops", profile=profile)


class _Host(NamedTuple):
    suffixes: tuple[str, ...]
    size: int
    interpolation: Interpolation = "tetrahedral"
    sizes: tuple[int, ...] = ()
    aliases: tuple[str, ...] = ()


FORMATS = {
    target.suffix: target
    for target in (
        Target(".cube", "3D LUT", 33),
        Target(".clf", "ops"),
        Target(".ctf", "ops"),
        Target(".dctl", "ops"),
        Target(".3dl", "3D LUT", 33, levels=4095, least_size=4),  # or its line of inputs reads as a row
        Target(".csp", "shaper"),
        Target(".spi3d", "3D LUT"),
        Target(".vlt", "3D LUT", vlt.SIZE, levels=vlt.LEVELS, sizes=(vlt.SIZE,)),
        Target(".spi1d", "1D LUT"),
        Target(".spimtx", "matrix"),
        *(Target(suffix, "CDL") for suffix in CDL_SUFFIXES),
    )
}
_HOSTS = {
    "resolve": _Host((".cube", ".dctl"), 65),
    "nuke": _Host((".cube", ".clf", ".3dl", ".csp", ".spi3d"), 65, "trilinear"),  # its LUT nodes' default
    "ffmpeg": _Host((".cube",), 65),
    "lutbox": _Host((".cube", ".3dl"), 33),
    "aja": _Host((".cube", ".3dl"), 17, sizes=(17,), aliases=("lutbox17",)),
    "panasonic": _Host((".vlt",), vlt.SIZE, sizes=(vlt.SIZE,), aliases=("lumix", "varicam")),
    "lustre": _Host((".3dl",), 33, sizes=(17, 33, 65)),
}


def file_target(out: Path, host: str | None = None) -> Target:
    if (target := FORMATS.get(out.suffix.lower())) is None:
        raise BakeError(f"{out} does not name a LUT format. End the name with one of {', '.join(FORMATS)}.")
    if host is None:
        return target
    name = match(host, {name: each.aliases for name, each in _HOSTS.items()}, "host")
    suffixes, size, interpolation, sizes, _ = _HOSTS[name]
    if target.suffix not in suffixes:
        raise BakeError(
            f"{out}: --for {name} writes {', '.join(suffixes)}. Change the suffix, or leave out --for."
        )
    if target.holds == "ops":  # it says for itself how it is interpolated
        return replace(target, host=name)
    holds = "shaper" if name == "resolve" else target.holds
    return replace(target, holds=holds, size=size, interpolation=interpolation, sizes=sizes, host=name)


def check_size(target: Target, size: int, *, is_1d: bool = False) -> None:
    if target.holds in ("matrix", "CDL"):
        raise BakeError(f"A {target.suffix} holds no table, so it has no size. Leave out --size.")
    if is_1d:
        if not 2 <= size <= limits.MAX_WRITTEN_ROWS:
            raise BakeError(
                f"A 1D LUT cannot have a size of {size}. Give from 2 to {limits.MAX_WRITTEN_ROWS} rows."
            )
    elif target.sizes and size not in target.sizes:
        raise BakeError(
            f"A {target.suffix}{f' for {target.host}' * bool(target.host)} cannot have a size of "
            f"{size}. Give {' or '.join(map(str, target.sizes))}, or leave out --size."
        )
    elif not target.least_size <= size <= limits.MAX_LATTICE:
        raise BakeError(
            f"A {target.suffix} cannot have a size of {size}. Give from {target.least_size} to "
            f"{limits.MAX_LATTICE} points an axis; the usual sizes are 17, 33 and 65."
        )
