"""Section IV-A: Δh, the angle between a pixel's hue before and after.

The paper measures it in Shen's scaled and rotated IPT, whose constants it does not give. This uses IPT: a
rotation and an even scale of P and T leave differences of angle alone. Greys have no hue, and are left out.
"""

import numpy as np

from bake.reference.arrays import Colours, Floats, Image, pixelwise
from bake.reference.gamuts import Gamut
from bake.reference.pouli.ipt import Ipt, chroma
from bake.reference.scene import measurable, scene_rgb

GREY = 0.01  # chroma over I, under which a colour has no hue to speak of


def hue_shift(aces: Image, rendered: Colours, gamut: Gamut) -> float:
    """The mean Δh in degrees, between an ACES2065-1 image and its linear rendering. 0 if all is grey."""
    ipt = Ipt(gamut)

    def angles(aces: Colours, rendered: Colours) -> Floats:
        scene = scene_rgb(aces, gamut)
        before, after = ipt.from_rgb(scene), ipt.from_rgb(rendered)
        turn = np.abs(np.arctan2(before[:, 2], before[:, 1]) - np.arctan2(after[:, 2], after[:, 1]))
        coloured = (chroma(before) > GREY * before[:, 0]) & (chroma(after) > GREY * after[:, 0])
        counted = coloured & measurable(scene @ gamut.to_xyz[1])
        return np.where(counted, np.minimum(turn, 2 * np.pi - turn), np.nan)  # equation 10

    shifts = pixelwise(angles, aces, rendered)
    shifts = shifts[~np.isnan(shifts)]
    return float(np.degrees(shifts.mean())) if shifts.size else 0.0
