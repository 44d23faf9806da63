"""ITU-T H.273's code points, which PNG and ICC profiles use to name a colour space."""

from collections.abc import Sequence

from bake.formats.images.coding import CINEMA_XYZ, LINEAR, Coding, describe
from bake.reference.encodings import Encoding, Gamma, Hlg, Pq, Srgb
from bake.reference.gamuts import D65, DCI, P3_D65, REC709, REC2020, Gamut

BT601_625 = Gamut((0.64, 0.33), (0.29, 0.6), (0.15, 0.06), D65)
BT601_525 = Gamut((0.63, 0.34), (0.31, 0.595), (0.155, 0.07), D65)
UNSPECIFIED = 2

_PRIMARIES = {1: REC709, 5: BT601_625, 6: BT601_525, 7: BT601_525, 9: REC2020}
_PRIMARIES |= {11: P3_D65.with_white(DCI), 12: P3_D65}
_TRANSFERS: dict[int, Encoding] = {
    **dict.fromkeys((1, 6, 14, 15), Gamma(2.4)),  # video's camera curves are shown on BT.1886 displays
    **{4: Gamma(2.2), 5: Gamma(2.8), 8: LINEAR, 13: Srgb(), 16: Pq(), 18: Hlg()},
}
_GAMMA_26 = 17
_CINEMA = {(10, _GAMMA_26): "g26_xyzd65_display", (10, 16): "pq_xyzd65_display"}


def of_cicp(codes: Sequence[int]) -> Coding | None:
    primaries, transfer = codes[:2]
    if interop_id := _CINEMA.get((primaries, transfer)):
        return CINEMA_XYZ[interop_id]
    if transfer == _GAMMA_26 and primaries in (11, 12):  # as OpenImageIO tags P3, without ST 428's scaling
        return describe(_PRIMARIES[primaries], Gamma(2.6), "display")
    if primaries in _PRIMARIES and transfer in _TRANSFERS:
        return describe(_PRIMARIES[primaries], _TRANSFERS[transfer])
    return None


def to_cicp(coding: Coding) -> tuple[int, int, int, int] | None:
    """Primaries, transfer, and the codes for RGB and for full range."""
    pairs = [pair for pair, interop_id in _CINEMA.items() if interop_id == coding.interop_id] + [
        (primaries, transfer)
        for primaries, gamut in _PRIMARIES.items()
        for transfer, encoding in _TRANSFERS.items()
        if (gamut, encoding) == (coding.gamut, coding.encoding)
    ]
    return (*pairs[0], 0, 1) if pairs else None
