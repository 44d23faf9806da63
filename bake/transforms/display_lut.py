"""Tells from a LUT's greys whether it takes log to video, or is a look."""

import numpy as np

from bake.reference.arrays import ColourFunction

_LEVELS = np.linspace(0, 1, 101)


def is_display_lut(lut: ColourFunction) -> bool:
    """A grade is a fairly straight line through the log range. A display LUT is steep, and then flat.

    It spends its contrast on the midtones, and has all but reached white where log has stops to go.
    """
    greys = lut(_LEVELS[:, None] * np.ones(3)).mean(axis=1)
    if not np.isfinite(greys).all():
        return False
    middle = (greys[35:66] - greys[15:46]).max() / 0.2
    shoulder, top = (greys[80] - greys[62]) / 0.18, (greys[100] - greys[80]) / 0.2
    steep = 1.25 if greys[100] > 0.85 else 0.85  # a PQ LUT stops short of 1, and is gentler
    rolls_off = middle > steep and shoulder < 0.8 * middle and top < 0.4 * middle
    return bool(rolls_off and greys[5] < 0.14 and 0.5 < greys[100] < 1.1)
