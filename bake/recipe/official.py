"""What a name such as "ACES 2.0 - HDR 1000 nits (P3 D65)" promises. Scripts and hosts go by it alone."""

import math
import re
from typing import NamedTuple

from bake.reference.gamuts import D60, D65, P3_D65, REC709, REC2020, Gamut

_NAME = re.compile(
    r"aces20[sh]dr(\d{2,5})nits?(rec709|p3|rec2020)(d60|d65)?(in(rec709|p3|rec2020|xyze)(d65)?)?"
)
_GAMUTS = {"rec709": ("Rec.709", REC709), "p3": ("P3-D65", P3_D65), "rec2020": ("Rec.2020", REC2020)}
_SCALES = {100: 1, 108: 0.48, 300: 0.48, 500: 1, 1000: 1, 2000: 1, 4000: 1}  # of the Academy's own presets


class Promise(NamedTuple):
    nits: int  # on the screen
    gamut: Gamut
    gamut_keys: str

    def missed(self, peak: float, scale: float, gamut: Gamut | None) -> str | None:
        """The keys that would keep the promise, or None if these values do."""
        wanted = _SCALES.get(self.nits, scale)
        if not (math.isclose(scale, wanted) and math.isclose(peak * scale, self.nits, rel_tol=1e-3)):
            return f"peak = {self.nits / wanted:g}" + (
                "" if wanted == scale == 1 else f" and scale = {wanted:g}"
            )
        return None if gamut == self.gamut else self.gamut_keys


def promise(name: str) -> Promise | None:
    """None unless the name has the official form, whatever its case and punctuation."""
    found = _NAME.fullmatch("".join(filter(str.isalnum, name.casefold())))
    if found is None:
        return None
    label, gamut = _GAMUTS[found[2]]
    white, key = (D60, 'white = "D60"') if found[3] == "d60" else (D65, "no other white")
    return Promise(int(found[1]), gamut.with_white(white), f'gamut = "{label}" with {key}')
