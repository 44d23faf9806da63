"""How errors are shown on a page."""

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import LogNorm, to_hex
from numpy.typing import NDArray

from bake.reference.arrays import Colours, Floats

LOW, HIGH = 0.1, 10.0  # ΔE ITP. One scale serves every figure and every report, so that they compare.
ERROR_TICKS = (0.1, 0.3, 1, 3, 10)
ERROR_MAP = colormaps["inferno"]  # its lightness only rises, so it reads the same with any colour vision


def error_scale() -> LogNorm:
    return LogNorm(LOW, HIGH)


def colours_of(errors: Floats) -> Colours:
    return ERROR_MAP(np.log(np.clip(errors, LOW, HIGH) / LOW) / np.log(HIGH / LOW))[..., :3]


def error_colours(errors: Floats, judged: NDArray[np.bool_], stripe: int = 2) -> Colours:
    """A picture of `(height, width)` errors, with grey stripes where they are not judged."""
    stripes = 0.42 + 0.18 * (np.indices(errors.shape).sum(axis=0) // stripe % 2)
    return np.where(judged[..., None], colours_of(errors), stripes[..., None])


def error_key() -> dict[str, object]:
    """For a template: the colour map as the stops of a CSS gradient, and each tick's place in per cent."""
    return {
        "gradient": ", ".join(to_hex(ERROR_MAP(position)) for position in np.linspace(0, 1, 12)),
        "ticks": {f"{tick:g}": round(100 * np.log(tick / LOW) / np.log(HIGH / LOW)) for tick in ERROR_TICKS},
    }
