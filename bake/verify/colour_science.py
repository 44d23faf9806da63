"""What the report takes from colour-science, which is slow to import and warns as it does."""

import warnings
from functools import cache
from typing import Any

import numpy as np

from bake.reference.arrays import Colours, Floats


@cache
def _colour() -> Any:
    # The import also changes how numpy prints, for everyone.
    with warnings.catch_warnings(), np.printoptions():
        warnings.simplefilter("ignore")
        import colour
    return colour


def spectral_locus() -> Colours:
    """XYZ of the wavelengths from 410 to 690 nm."""
    return _colour().MSDS_CMFS["CIE 1931 2 Degree Standard Observer"][np.arange(410, 691, 2)]


def delta_e_2000(xyz: Colours, other: Colours, white: Floats) -> Floats:
    colour = _colour()
    lab = (colour.XYZ_to_Lab(side / white[1], colour.XYZ_to_xy(white)) for side in (xyz, other))
    return colour.delta_E(*lab, method="CIE 2000")
