"""Writes ops as Academy/ASC Common LUT Format 3, and as OpenColorIO's own CTF.

OpenColorIO's CLF writer is slow on large tables, spells overflow as "inf", and differs between releases.
"""

import hashlib
from collections.abc import Mapping, Sequence
from html import escape

import numpy as np
import PyOpenColorIO as ocio

from bake.formats.numbers import decimals_for, fixed_rows, float_rows
from bake.formats.ops import FORWARD, LOGS, TABLES, as_curves, as_lattice, as_matrix, log_parameters
from bake.names import printable

_NEGATIVES = {ocio.NEGATIVE_MIRROR: "Mirror", ocio.NEGATIVE_PASS_THRU: "PassThru"}


def write_clf(
    ops: Sequence[ocio.Transform],
    description: Sequence[str] = (),
    names: tuple[str, str] = ("", ""),
    info: Mapping[str, Sequence[str]] | None = None,
) -> bytes:
    """`names` are those of the two colour spaces, and `info` holds the lines of each element of Info."""
    body = "".join(map(clf_element, ops or [ocio.MatrixTransform()]))
    header = [_text("Description", line) for line in description]
    tags = ("InputDescriptor", "OutputDescriptor")
    header += [_text(tag, name) for tag, name in zip(tags, names, strict=True) if name]
    for tag, lines in (info or {}).items():
        header += [f"<Info>\n<{tag}>", escape("\n".join(lines), quote=False), f"</{tag}>\n</Info>\n"] * bool(
            lines
        )
    identity = hashlib.sha256(body.encode()).hexdigest()[:32]
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<ProcessList compCLFversion="3.0" id="{identity}">\n{"".join(header)}{body}</ProcessList>\n'
    ).encode()


def write_ctf(ops: Sequence[ocio.Transform], description: Sequence[str] = (), identity: str = "") -> bytes:
    group = ocio.GroupTransform(list(ops) or [ocio.MatrixTransform()])
    for op in ops:
        if isinstance(op, TABLES):
            op.setFileOutputBitDepth(ocio.BIT_DEPTH_F32)  # or it gets only the digits of its source's depth
    if identity:
        group.getFormatMetadata().setID(identity)
    for line in description:
        group.getFormatMetadata().addChildElement("Description", "".join(filter(str.isprintable, line)))
    text: str = group.write("Color Transform Format", ocio.Config.CreateRaw())
    return text.encode()


def clf_element(op: ocio.Transform) -> str:
    """A CTF takes the same elements."""
    is_forward = op.getDirection() == FORWARD
    way = "Fwd" if is_forward else "Rev"
    if matrix := as_matrix(op):
        # Full precision lets OpenColorIO see that a matrix and its neighbour cancel, and drop both.
        rows = np.column_stack([matrix.matrix, matrix.offset]) if matrix.offset.any() else matrix.matrix
        return _element("Matrix", _array(rows.shape, float_rows(rows, 17)))
    if isinstance(op, LOGS):
        style = "linToLog" if is_forward else "logToLin"
        if isinstance(op, ocio.LogCameraTransform):
            style = f"cameraL{style[1:]}"
        return _element("Log", _parameters("LogParams", log_parameters(op)), style=style)
    match op:
        case ocio.RangeTransform():
            ends = {
                f"{end}{side}Value": getattr(op, f"get{end.title()}{side}Value")()
                for side in ("In", "Out")
                for end in ("min", "max")
            }
            return _element(
                "Range", "".join(_text(k, f"{v:.17g}") for k, v in ends.items() if not np.isnan(v))
            )
        case ocio.ExponentTransform():
            style = f"basic{_NEGATIVES.get(op.getNegativeStyle(), '')}{way}"
            channels = [{"exponent": each} for each in op.getValue()[:3]]
            return _element("Exponent", _parameters("ExponentParams", channels), style=style)
        case ocio.ExponentWithLinearTransform():
            style = f"monCurve{_NEGATIVES.get(op.getNegativeStyle(), '')}{way}"
            channels = [{"exponent": op.getGamma()[c], "offset": op.getOffset()[c]} for c in range(3)]
            return _element("Exponent", _parameters("ExponentParams", channels), style=style)
        case ocio.CDLTransform():
            values = {"Slope": op.getSlope(), "Offset": op.getOffset(), "Power": op.getPower()}
            sop = "".join(_text(tag, " ".join(map(repr, each))) for tag, each in values.items())
            nodes = (
                f"<SOPNode>\n{sop}</SOPNode>\n<SatNode>\n{_text('Saturation', repr(op.getSat()))}</SatNode>\n"
            )
            return _element("ASC_CDL", nodes, style=way + "NoClamp" * (op.getStyle() != ocio.CDL_ASC))
        case ocio.Lut1DTransform():
            table = as_curves(op).table
            columns = table[:, :1] if (table == table[:, :1]).all() else table
            domain = {"halfDomain": "true"} if op.getInputHalfDomain() else {}
            return _element("LUT1D", _array(columns.shape, float_rows(columns, 8)), **domain)
        case ocio.Lut3DTransform():
            lattice = as_lattice(op)
            rows = lattice.nodes.reshape(-1, 3)
            array = _array(lattice.nodes.shape, fixed_rows(rows, decimals_for(rows, 5)))
            return _element("LUT3D", array, interpolation=lattice.interpolation)
    raise TypeError(f"a CLF has no {type(op).__name__}")


def _text(tag: str, text: str) -> str:
    return f"<{tag}>{escape(printable(text), quote=False)}</{tag}>\n"


def _element(tag: str, content: str, **attributes: str) -> str:
    named = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f'<{tag} inBitDepth="32f" outBitDepth="32f"{named}>\n{content}</{tag}>\n'


def _array(shape: Sequence[int], rows: str) -> str:
    return f'<Array dim="{" ".join(map(str, shape))}">\n{rows}</Array>\n'


def _parameters(tag: str, channels: Sequence[Mapping[str, float]]) -> str:
    texts = [" ".join(f'{name}="{value:.17g}"' for name, value in each.items()) for each in channels]
    if len(set(texts)) == 1:
        return f"<{tag} {texts[0]}/>\n"
    return "".join(f'<{tag} channel="{name}" {text}/>\n' for name, text in zip("RGB", texts, strict=True))
