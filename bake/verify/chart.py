"""The product's own test image."""

from functools import cache

import numpy as np

from bake.measure.colour_sets import STOPS, exposed, hue_wheel
from bake.reference.arrays import Colours
from bake.reference.gamuts import AP1_TO_AP0

WIDTH = 600
ABOUT = (
    "From the top: a ColorChecker at −4 to +4 stops; hue sweeps from −8 to +10 stops, pale and at the "
    "edge of AP1; saturated lights; a grey ramp. ColorChecker data: X-Rite, through colour-science."
)
# X-Rite's data for the ColorChecker Classic made after November 2014, in ACES2065-1 by Bradford's adaptation.
COLOUR_CHECKER = np.array(
    [
        [(0.1159, 0.0848, 0.0579), (0.3898, 0.2963, 0.2244), (0.1765, 0.1949, 0.3094)],
        [(0.1132, 0.1370, 0.0629), (0.2570, 0.2345, 0.3991), (0.3180, 0.4629, 0.4167)],
        [(0.4106, 0.2342, 0.0616), (0.1334, 0.1251, 0.3500), (0.2973, 0.1265, 0.1185)],
        [(0.0886, 0.0573, 0.1269), (0.3443, 0.4386, 0.0984), (0.4797, 0.3623, 0.0712)],
        [(0.0778, 0.0680, 0.2531), (0.1430, 0.2476, 0.0869), (0.2173, 0.0736, 0.0472)],
        [(0.5909, 0.5432, 0.0829), (0.3108, 0.1382, 0.2698), (0.1371, 0.2226, 0.3538)],
        [(0.8736, 0.8796, 0.8406), (0.5874, 0.5907, 0.5853), (0.3626, 0.3660, 0.3653)],
        [(0.1903, 0.1907, 0.1899), (0.0877, 0.0886, 0.0896), (0.0316, 0.0316, 0.0322)],
    ]
).reshape(4, 6, 3)


@cache
def chart() -> Colours:
    """`(height, width, 3)` ACES2065-1."""
    greys = np.broadcast_to(exposed(np.ones(3), np.linspace(*STOPS, WIDTH)), (32, WIDTH, 3))
    return np.concatenate([_charts(), _sweeps(), _lights(), greys])


def _charts() -> Colours:
    patches = np.pad(
        COLOUR_CHECKER[:, None, :, None] * np.ones((17, 1, 17, 1)), [(0, 0), (1, 1)] * 2 + [(0, 0)]
    )
    chart = np.pad(patches.reshape(4 * 19, 6 * 19, 3), [(3, 3), (3, 3), (0, 0)])
    return np.concatenate([chart * 2.0**stops for stops in (-4, -2, 0, 2, 4)], axis=1)


def _sweeps() -> Colours:
    hues = np.linspace(0, 360, WIDTH // 2)
    tints = np.concatenate([hue_wheel(hues, 0.6), hue_wheel(hues)]) @ AP1_TO_AP0.T
    return exposed(tints, np.linspace(*STOPS, 140)[::-1]).swapaxes(0, 1)


def _lights() -> Colours:
    """Glows that fall 16 stops from centre to edge."""
    tints = hue_wheel(np.array([0.0, 25, 60, 120, 180, 240, 270, 310]), 0.98) @ AP1_TO_AP0.T
    axis = np.linspace(-1, 1, WIDTH // len(tints))
    glow = 2 ** (7.5 - 16 * np.hypot(*np.meshgrid(axis, axis)) ** 0.8)
    return np.concatenate([glow[..., None] * tint for tint in tints], axis=1)
