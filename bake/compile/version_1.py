"""Spells ops for OpenColorIO 1, in ways that version 2 reads alike.

It has matrices, plain logarithms and powers, and tables with even steps. A curve that has no such form is two
tables with the same knots: the inverse of one finds a value's row, and the other holds the result.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
import PyOpenColorIO as ocio

from bake.compile.formulas import CDL_LUMA
from bake.errors import BakeError
from bake.fit.chain import Curves, Matrix, half_floats
from bake.formats.lut_writer import Header, lut_bytes
from bake.formats.ops import FORWARD, INTERPOLATIONS, as_curves, as_lattice, as_matrix, log_parameters, to_ops
from bake.formats.targets import FORMATS
from bake.ocio.processors import inverted, is_separable, ops_function, ops_of, processor
from bake.reference.arrays import Floats

_CLAMP_ROWS = 4097  # version 2 loses 6e-8 of a row's step, which shadows would show with fewer
_LOWEST_CLAMP = -2  # a table that starts lower cannot tell small values apart
_LARGEST = 1e20  # in a table, so that a matrix after it does not overflow


class LutFile(NamedTuple):
    suffix: str
    content: bytes
    direction: ocio.TransformDirection = FORWARD
    interpolation: ocio.Interpolation = ocio.INTERP_LINEAR
    points: int = 0  # of a 3D LUT

    def named(self, name: str) -> ocio.Transform:
        return ocio.FileTransform(name, "", self.interpolation, self.direction)


Part: TypeAlias = Matrix | LutFile | ocio.Transform


def lut_file(suffix: str, *ops: ocio.Transform) -> LutFile:
    return LutFile(suffix, lut_bytes(ops, FORMATS[suffix], Header()))


class Speller:
    """It spells each table and curve once. `small_cdls` gives a CDL a small file, not exact tables."""

    def __init__(self) -> None:
        self._known: dict[str, list[Part]] = {}
        self.clamped_a_cdl = False

    def parts(self, ops: Iterable[ocio.Transform], *, small_cdls: bool = False) -> list[Part]:
        parts: list[Part] = []
        for op in _with_plain_powers(ops):
            for part in self._cdl(op) if small_cdls and isinstance(op, ocio.CDLTransform) else self._op(op):
                if parts and isinstance(part, Matrix) and isinstance(last := parts[-1], Matrix):
                    parts[-1] = Matrix(part.matrix @ last.matrix, part(last.offset))
                else:
                    parts.append(part)
        return parts

    def _op(self, op: ocio.Transform) -> list[Part]:
        if matrix := as_matrix(op):
            return [matrix]
        if (key := processor(op).getCacheID()) not in self._known:
            self._known[key] = self._spelt(op)
        return self._known[key]

    def _spelt(self, op: ocio.Transform) -> list[Part]:
        is_forward = op.getDirection() == FORWARD
        match op:
            case ocio.MatrixTransform():  # it touches alpha
                return [ocio.MatrixTransform(op.getMatrix(), op.getOffset(), op.getDirection())]
            case ocio.Lut3DTransform() if is_forward:
                lookup = INTERPOLATIONS[as_lattice(op).interpolation]
                return [lut_file(".spi3d", op)._replace(interpolation=lookup, points=op.getGridSize())]
            case ocio.Lut3DTransform():  # version 1 inverts none, so it gets the one that version 2 makes
                return self.parts(ops_of(processor(op).getOptimizedProcessor(ocio.OPTIMIZATION_LUT_INV_FAST)))
            case ocio.Lut1DTransform() if is_forward and not op.getInputHalfDomain() and is_separable(op):
                return _table(as_curves(op).table)
            case ocio.Lut1DTransform() if not op.getInputHalfDomain() and (parts := _inverse_table(op)):
                return parts
            case ocio.RangeTransform() if (
                is_forward and op.hasMaxInValue() and op.getMinInValue() > _LOWEST_CLAMP
            ):
                ends = op.getMinOutValue(), op.getMaxOutValue()
                return _table(
                    np.outer(np.linspace(*ends, _CLAMP_ROWS), np.ones(3)),
                    op.getMinInValue(),
                    op.getMaxInValue(),
                )
            case ocio.LogTransform() | ocio.LogAffineTransform():
                return _logarithm(op)
            case ocio.ExponentTransform() if (
                op.getNegativeStyle() == ocio.NEGATIVE_CLAMP and op.getValue()[:3] != [1] * 3
            ):
                return [ocio.ExponentTransform(op.getValue(), direction=op.getDirection())]
            case ocio.CDLTransform():
                return self.parts(_cdl_steps(op))
        if not is_separable(op):
            raise BakeError(
                f"profile 1 has nothing for its {type(op).__name__}. Bake it with `bake convert`."
            )
        values = np.nan_to_num(ops_function(op)(_knots())).clip(-_LARGEST, _LARGEST)
        return [_row_finder(), *_table(np.where(np.abs(values) < 1 / _LARGEST, 0, values))]

    def _cdl(self, op: ocio.CDLTransform) -> list[Part]:
        """Version 1's has no clamp but that of negative values, where a power is not 1."""

        def file(**values: object) -> LutFile:
            return lut_file(".cc", ocio.CDLTransform(id="grade", **values))._replace(
                direction=op.getDirection()
            )

        line, power, sat = {"slope": op.getSlope(), "offset": op.getOffset()}, op.getPower(), op.getSat()
        if op.getStyle() == ocio.CDL_NO_CLAMP:
            self.clamped_a_cdl |= power != [1] * 3
            return [file(**line, power=power, sat=sat)]
        clamp = self._op(ocio.RangeTransform(0, 1, 0, 1))
        if op.getDirection() == FORWARD:
            return [file(**line), *clamp, file(power=power, sat=sat), *clamp]
        return [*clamp, file(sat=sat), *clamp, file(**line, power=power), *clamp]


def _with_plain_powers(ops: Iterable[ocio.Transform]) -> Iterator[ocio.Transform]:
    """A power that a clamp keeps negative values from needs no table, which could not follow it near 0.

    The clamp after it changes nothing, but makes the GPU path's 3D LUT hold code values, and not light.
    """
    top = None  # the largest value, while none is negative
    for op in ops:
        if isinstance(op, ocio.ExponentTransform) and top and op.getValue()[:3] != [1] * 3:
            plain = ocio.ExponentTransform(op.getValue(), direction=op.getDirection())
            top = float(np.ceil(ops_function(plain)(np.full((1, 3), top)).max()))
            yield from (plain, ocio.RangeTransform(0, top, 0, top))
            continue
        yield op
        if isinstance(op, ocio.RangeTransform) and op.hasMaxOutValue() and op.getMinOutValue() >= 0:
            top = op.getMaxOutValue()
        elif top and (matrix := as_matrix(op)) and matrix.matrix.min() > -1e-6 and not matrix.offset.any():
            top *= matrix.matrix.sum(axis=1).max()
        else:
            top = None


def _table(values: Floats, low: float = 0, high: float = 1) -> list[Part]:
    """1.1.1 drops a table that changes nothing, and its clamp with it. Such a one is doubled, then halved."""
    span = to_ops(Matrix(np.eye(3) / (high - low), np.full(3, -low / (high - low))))
    if np.allclose(values.T, np.linspace(low, high, len(values)), 1e-3, 1e-3):
        return [lut_file(".spi1d", *span, *to_ops(Curves(2 * values))), Matrix(np.eye(3) / 2)]
    return [lut_file(".spi1d", *span, *to_ops(Curves(values)))]


def _inverse_table(op: ocio.Lut1DTransform) -> list[Part]:
    """Both versions invert a table alike if it always rises, so its flat ends are cut off."""
    table = as_curves(op).table
    moving = np.flatnonzero(np.diff(table, axis=0).any(axis=1))
    if not (len(moving) and is_separable(op)):
        return []
    first, last = moving[0], moving[-1] + 1
    if not (np.diff(rising := table[first : last + 1], axis=0) > 0).all():
        return []
    file, *halved = _table(rising, first / (len(table) - 1), last / (len(table) - 1))
    assert isinstance(file, LutFile)
    return [*[Matrix(2 * np.eye(3))] * len(halved), file._replace(direction=op.getDirection())]


@cache
def _knots() -> Floats:
    """Half floats, at which version 2 samples an inverse table. 2**14 steps put 0 exactly on a row."""
    positive = half_floats()[np.r_[1:343, 344:31744:4]]
    return np.concatenate([-positive[::-1], np.zeros((1, 3)), positive])


@cache
def _row_finder() -> LutFile:
    return lut_file(".spi1d", *to_ops(Curves(_knots())))._replace(direction=ocio.TRANSFORM_DIR_INVERSE)


def _logarithm(op: ocio.Transform) -> list[Part]:
    channels = log_parameters(op)
    before, after = (
        Matrix(
            np.diag([c[f"{side}SideSlope"] for c in channels]),
            np.array([c[f"{side}SideOffset"] for c in channels]),
        )
        for side in ("lin", "log")
    )
    log = ocio.LogTransform(op.getBase(), op.getDirection())
    return [before, log, after] if op.getDirection() == FORWARD else [after.inverse(), log, before.inverse()]


def _cdl_steps(op: ocio.CDLTransform) -> list[ocio.Transform]:
    clamp = [ocio.RangeTransform(0, 1, 0, 1)] * (op.getStyle() != ocio.CDL_NO_CLAMP)
    power = [ocio.ExponentTransform([*op.getPower(), 1], ocio.NEGATIVE_PASS_THRU)] * (
        op.getPower() != [1] * 3
    )
    slope, offset, sat = np.array(op.getSlope()), np.array(op.getOffset()), op.getSat()
    if op.getDirection() == FORWARD:
        line, mix = to_ops(Matrix(np.diag(slope), offset), Matrix(sat * np.eye(3) + (1 - sat) * CDL_LUMA))
        return [line, *clamp, *power, mix, *clamp]
    slope, sat = 1 / np.maximum(slope, 0.01), 1 / max(sat, 0.01)  # as OpenColorIO inverts a value of 0
    line, mix = to_ops(
        Matrix(np.diag(slope), -slope * offset), Matrix(sat * np.eye(3) + (1 - sat) * CDL_LUMA)
    )
    return [*clamp, mix, *clamp, *map(inverted, power), line, *clamp]
