"""The log spaces that the official config lacks, from the formulas that their makers publish."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import PyOpenColorIO as ocio

from bake.formats.lut_reader import LEGAL_BLACK, LEGAL_WHITE
from bake.formats.ops import matrix_op
from bake.ocio.processors import INVERSE, ops_of
from bake.reference.gamuts import AP0, D65, Gamut, conversion

_F_GAMUT_C = Gamut((0.7347, 0.2653), (0.0263, 0.9737), (0.1173, -0.0224), D65)
_E_GAMUT = Gamut((0.8, 0.3177), (0.18, 0.9), (0.065, -0.0805), D65)
_REC2020 = "Linear Rec.2020"


def _log10(slope: float, offset: float, gain: float, lift: float, cut: float, toe: float) -> ocio.Transform:
    """Decodes slope * log10(gain * x + lift) + offset, which under `cut` is a line of slope `toe`."""
    numbers = slope, offset, gain, lift, cut, toe
    keys = "logSideSlope", "logSideOffset", "linSideSlope", "linSideOffset", "linSideBreak", "linearSlope"
    values = {key: [number] * 3 for key, number in zip(keys, numbers, strict=True)}
    return ocio.LogCameraTransform(base=10, direction=INVERSE, **values)


def s_log(gain: float = 155 / 219, black: float = LEGAL_BLACK, white: float = LEGAL_WHITE) -> ocio.Transform:
    """S-Log2, or with a gain of 1, S-Log. Both put 90% white at 1, and are stated in legal range."""
    span = white - black
    return _log10(0.432699 * span, 0.646596 * span + black, gain / 0.9, 0.037584, 0, 5 * gain / 0.9 * span)


def _l_log() -> ocio.Transform:
    """Leica's line, 8x + 0.09, passes a code value over its curve. This one keeps black, and meets it."""
    cut = 0.006
    return _log10(0.27, 0.6, 1.3, 0.0115, cut, (0.27 * math.log10(1.3 * cut + 0.0115) + 0.6 - 0.09) / cut)


def _n_log() -> ocio.Transform:
    """A cube root, and then a natural logarithm.

    The root's offset is a step of its own, since OpenColorIO inverts a mirror that is not at 0 wrongly.
    """
    toe = 0.0075
    numbers = [0, 0.328 + toe, 1 / 3, 650 / 1023, 0, math.e, 150 / 1023, 619 / 1023, 1, -toe]
    curve = ocio.FixedFunctionTransform(ocio.FIXED_FUNCTION_LIN_TO_GAMMA_LOG, numbers, INVERSE)
    return ocio.GroupTransform([curve, ocio.MatrixTransform(offset=[-toe, -toe, -toe, 0])])


def _canon_log() -> ocio.Transform:
    """Version 1.2. It is mirrored about black."""
    slope, black, gain = 0.45310179, 0.12512248, 10.1596 / 0.9
    numbers = [10, 0, 0, -slope, black, -gain, 1, slope, black, gain, 1, slope * gain / math.log(10), black]
    return ocio.FixedFunctionTransform(ocio.FIXED_FUNCTION_LIN_TO_DOUBLE_LOG, numbers, INVERSE)


def _t_log(top: float = 128, slope: float = 16, black: float = 0.075) -> ocio.Transform:
    """FilmLight's three parameters: the light at 1, and the curve's slope and height at no light."""
    rate = 1 / (0.7107 + 1.2359 * math.log(top * slope))
    lift = rate * (1 - black) / slope
    rate = (1 - black) / math.log(top / lift + 1)
    return _log10(rate * math.log(10), 1 - rate * math.log(top + lift), 1, lift, 0, rate / lift)


def _cineon() -> ocio.Transform:
    """As Nuke has it: black at 95 and white at 685, with 300 codes a decade."""
    black = 10 ** ((95 - 685) / 300)
    slopes, offsets = [300 / 1023] * 3, [685 / 1023] * 3
    curve = ocio.LogAffineTransform(slopes, offsets, [1 - black] * 3, [black] * 3, INVERSE)
    curve.setBase(10)
    return curve


class _Log(NamedTuple):
    maker: str
    curve: Callable[[], ocio.Transform]
    gamut: str | Gamut  # a linear space of the official config, or primaries
    aliases: tuple[str, ...]


_f_log = partial(_log10, 0.344676, 0.790453, 0.555556, 0.009468, 0.00089, 8.735631)
_f_log_2 = partial(_log10, 0.245281, 0.384316, 5.555556, 0.064829, 0.000889, 8.799461)
LOGS = {
    "CanonLog CinemaGamut D55": _Log("Canon", _canon_log, "Linear CinemaGamut D55", ("Canon Log", "C-Log")),
    "Cineon Rec.709": _Log("Kodak", _cineon, "Linear Rec.709 (sRGB)", ("Cineon",)),
    "F-Log F-Gamut": _Log("Fujifilm", _f_log, _REC2020, ("F-Log",)),
    "F-Log2 F-Gamut": _Log("Fujifilm", _f_log_2, _REC2020, ("F-Log2",)),
    "F-Log2 F-Gamut C": _Log("Fujifilm", _f_log_2, _F_GAMUT_C, ("F-Log2 C",)),
    "L-Log Rec.2020": _Log("Leica", _l_log, _REC2020, ("L-Log",)),
    "N-Log N-Gamut": _Log("Nikon", _n_log, _REC2020, ("N-Log",)),
    "S-Log2 S-Gamut": _Log("Sony", s_log, "Linear S-Gamut3", ("S-Log2",)),
    "T-Log E-Gamut": _Log("FilmLight", _t_log, _E_GAMUT, ("T-Log",)),
}


def add_camera_logs(config: ocio.Config) -> None:
    """To the official config."""
    for name, (maker, curve, gamut, aliases) in LOGS.items():
        to_aces = (
            ops_of(config.getProcessor(gamut, "ACES2065-1"))
            if isinstance(gamut, str)
            else [matrix_op(conversion(gamut, AP0, adapt=True))]
        )
        space = ocio.ColorSpace(
            name=name,
            aliases=list(aliases),
            family=f"Input/{maker}",
            encoding="log",
            description=f"Convert {maker} {name} to ACES2065-1",
            categories=["file-io"],
            toReference=ocio.GroupTransform([curve(), *to_aces]),
        )
        config.addColorSpace(space)
