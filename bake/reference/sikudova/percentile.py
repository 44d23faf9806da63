"""How much of an image to bring into gamut, chosen from the connected regions of the rest.

The paper says that clipping shows when there are fewer than 0.01 regions to each out-of-gamut pixel, and that
a gentler percentile is then needed. It names no percentiles. Here they are tried from the gentlest, and the
last is kept that leaves scattered pixels. Only counts are kept, so frames can be added in any order.
"""

import numpy as np
from numpy.typing import NDArray

from bake.reference.arrays import Floats, pixelwise

PERCENTILES = (99.9, 99.5, 99.0, 98.0, 97.0, 96.0, 95.0)
SCATTERED = 0.01  # regions to a pixel
BINS = 2048
_TOUCHING = np.ones((3, 3), bool)

Counts = NDArray[np.intp]


class Excess:
    """A tally of how far pixels are outside the gamut, in each of some slices, rounded up to a `step`."""

    def __init__(self, step: float, slices: int = 1) -> None:
        self._step = step
        self._histogram = np.zeros((slices, BINS), np.intp)
        self._regions, self._pixels = np.zeros((2, len(PERCENTILES)), np.intp)

    def add(self, excess: Floats, slices: NDArray[np.int16] | int = 0) -> None:
        """Count a frame: each pixel's excess, which is 0 inside the gamut, and its slice."""
        from scipy.ndimage import label  # slow to import, and a stored analysis does not need it

        bins = pixelwise(self._bins, excess, np.broadcast_to(slices, excess.shape))
        histogram = np.bincount(bins.ravel(), minlength=self._histogram.size).reshape(-1, BINS)
        self._histogram += histogram
        labels = np.empty(bins.shape, np.int32)
        for index, percentile in enumerate(PERCENTILES):
            left_out = np.arange(BINS) > _levels(histogram, percentile)[:, None]
            if pixels := histogram[left_out].sum():
                self._pixels[index] += pixels
                self._regions[index] += label(left_out.take(bins), _TOUCHING, labels)

    def _bins(self, excess: Floats, slices: Floats) -> Counts:
        return (slices * BINS + np.clip(np.ceil(excess / self._step - 1e-6), 0, BINS - 1)).astype(np.intp)

    @property
    def percentile(self) -> float:
        scattered = self._regions >= SCATTERED * self._pixels
        return PERCENTILES[max(int(np.cumprod(scattered).sum()) - 1, 0)]

    @property
    def levels(self) -> Floats:
        """For each slice, the excess that covers the chosen percentile of its pixels."""
        return self._step * _levels(self._histogram, self.percentile).astype(np.float64)


def _levels(histogram: Counts, percentile: float) -> Counts:
    cumulative = histogram.cumsum(axis=1)
    return (cumulative < cumulative[:, -1:] * (percentile / 100) - 1e-6).sum(axis=1)
