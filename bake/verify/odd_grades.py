"""Finds the grades that stand far from a show's others, and says how."""

from collections.abc import Mapping

import numpy as np

from bake.reference.arrays import Colours, Floats
from bake.reference.gamuts import AP0_TO_AP1, AP1_TO_AP0

# ACES2065-1: greys at -3, 0 and +3 stops, and a pale red, green and blue.
PROBES = 0.18 * np.vstack([np.outer([1 / 8, 1, 8], np.ones(3)), 0.75 + 0.75 * np.eye(3)]) @ AP1_TO_AP0.T
_FEWEST = 3  # graded shots, for there to be a rest
_SPREADS = 5.0  # from the show's median, in robust standard deviations
# Nearer than this is never far: stops at mid grey, stops of red and of blue against green, and two ratios.
_FLOORS = np.array([1.0, 0.75, 0.75, 0.25, 0.35])


def _traits(graded: Colours) -> Floats:
    stops = np.log2(np.clip(np.nan_to_num(graded @ AP0_TO_AP1.T), 1e-5, 1e5))
    dark, grey, light, colours = stops[:, 0], stops[:, 1], stops[:, 2], stops[:, 3:] - stops[:, 1:2]
    saturation = np.ptp(colours, axis=-1).mean(axis=-1)
    balance = grey[:, [0, 2]] - grey[:, [1]]
    return np.column_stack([grey.mean(axis=-1), balance, (light - dark).mean(axis=-1) / 6, saturation])


def odd_grades(graded: Mapping[str, Colours]) -> dict[str, str]:
    """`graded` holds each shot's PROBES after its grade."""
    if len(graded) < _FEWEST:
        return {}
    traits = _traits(np.stack(list(graded.values())))
    offsets = traits - np.median(traits, axis=0)
    limits = np.maximum(_SPREADS * 1.4826 * np.median(np.abs(offsets), axis=0), _FLOORS)
    return {
        name: ", ".join(
            _words(int(index), offset[index]) for index in np.flatnonzero(np.abs(offset) > limits)
        )
        for name, offset in zip(graded, offsets, strict=True)
        if (np.abs(offset) > limits).any()
    }


def _words(trait: int, offset: float) -> str:
    more = "more" if offset > 0 else "less"
    return (
        f"{abs(offset):.1f} stops {'brighter' if offset > 0 else 'darker'}",
        f"{abs(offset):.1f} stops {more} red",
        f"{abs(offset):.1f} stops {more} blue",
        f"{abs(offset):.0%} {more} contrast",
        f"{abs(offset):.0%} {more} saturation",
    )[trait]
