"""A LUT or CDL file as a transform, with what its ops tell of its signals."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio

from bake.formats.cdl import CDL_SUFFIXES, choose_correction, read_corrections
from bake.formats.lut_reader import read_lut
from bake.formats.ops import FORWARD, matrix_op
from bake.ocio.config_io import FAILURES, explained
from bake.ocio.processors import ops_function, ops_of, processor
from bake.ocio.spaces import space_of
from bake.reference.displays import DISPLAYS, PQ
from bake.reference.gamuts import AP1_TO_AP0, Gamut
from bake.transforms.grey_fit import fit_greys
from bake.transforms.looks import PROBES, cdl_op
from bake.transforms.signal import UNKNOWN, XYZ_DISPLAY, Signal
from bake.transforms.transform import Transform

_ACES_2 = ocio.FIXED_FUNCTION_ACES_OUTPUT_TRANSFORM_20
# Ops that are defined on ACES colours, with the matrix from their input to ACES2065-1.
_ACES_OPS = {
    _ACES_2: np.eye(3),
    ocio.FIXED_FUNCTION_ACES_GLOW_03: np.eye(3),
    ocio.FIXED_FUNCTION_ACES_GLOW_10: np.eye(3),
    ocio.FIXED_FUNCTION_ACES_GAMUT_COMP_13: AP1_TO_AP0,
}


def lut_transform(path: Path, correction: str | None = None) -> Transform:
    """`correction` chooses among those of a CDL file."""
    if path.suffix.lower() in CDL_SUFFIXES:
        ops = [cdl_op(choose_correction(read_corrections(path), correction, "--id").values())]
    else:
        with explained(f"Cannot apply {path}"):
            ops = ops_of(processor(read_lut(path).in_full_range()))
    source, result = _signals(ops)
    transform = replace(Transform.of(ops, source, result, path.name), files=[path])
    if result.display or not any(isinstance(op, ocio.Lut3DTransform) for op in ops):
        return transform

    def undo() -> Transform:
        """In PQ, code values are a poor guide to what is seen. The guess only weighs errors by that."""
        if fit_greys(transform).output != "pq":
            return transform.undone().solved()
        note = f"{path.name} behaves like a PQ display LUT, so its inverse is fitted for a PQ display."
        seen = Transform.of(ops, source, Signal(display=PQ))
        return replace(seen.undone().solved(), notes=[note])

    return replace(transform, undo=undo)


def _signals(ops: Sequence[ocio.Transform]) -> tuple[Signal, Signal]:
    for index, op in enumerate(ops):
        if isinstance(op, ocio.FixedFunctionTransform) and op.getStyle() in _ACES_OPS:
            if op.getDirection() != FORWARD and op.getStyle() != ocio.FIXED_FUNCTION_ACES_GAMUT_COMP_13:
                break
            result = _display(op, ops[index + 1 :]) if op.getStyle() == _ACES_2 else UNKNOWN
            return _scene([*ops[:index], matrix_op(_ACES_OPS[op.getStyle()])]), result
    return UNKNOWN, UNKNOWN


def _scene(to_aces: Sequence[ocio.Transform]) -> Signal:
    """The space that the ops take to ACES2065-1, if it gives its colours back."""
    with suppress(*FAILURES):
        unclamped = [op for op in to_aces if not isinstance(op, ocio.RangeTransform)]
        if not any(isinstance(op, ocio.Lut3DTransform) for op in unclamped):
            space = space_of("input", ocio.GroupTransform(unclamped))
            pale = PROBES[(PROBES.min(axis=1) > PROBES.max(axis=1) / 3) & (PROBES.max(axis=1) < 4)]
            if np.allclose(ops_function(to_aces)(space.from_aces(pale)), pale, 1e-2, 1e-4):
                return replace(Signal.of_space(space), name="")
    return UNKNOWN


def _display(rendering: ocio.Transform, after: Sequence[ocio.Transform]) -> Signal:
    """The standard display that the ops after ACES 2.0 encode its result for, if they do."""
    numbers = rendering.getParams()[1:]
    rgb = np.array([[0.01], [0.2], [0.9]])[..., None] * (0.1 + 0.9 * np.eye(3))
    codes, xyz = (
        ops_function(after)(rgb),
        rgb @ Gamut(*zip(numbers[::2], numbers[1::2], strict=True)).to_xyz.T,
    )
    fitting = (
        each for each in (*DISPLAYS.values(), XYZ_DISPLAY) if each.max_nits >= rendering.getParams()[0]
    )
    found = next((each for each in fitting if np.allclose(each.encode(xyz), codes, 0, 1e-4)), None)
    return replace(Signal.of_display(found), name="") if found else UNKNOWN
