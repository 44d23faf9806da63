"""The three figures that stand for a set of errors. They are part of the format of accuracy.json."""

from typing import Self

import numpy as np
from pydantic import BaseModel

from bake.reference.arrays import Floats

NOT_FINITE = 9999.0  # stands for the error of a NaN or infinite result, which JSON cannot spell


def rounded(value: float) -> float:
    return round(float(value), 4) if value < NOT_FINITE else NOT_FINITE


class Stats(BaseModel):
    mean: float
    p99: float
    max: float

    @classmethod
    def of(cls, errors: Floats) -> Self:
        errors = np.fmin(errors, NOT_FINITE)
        p99 = np.percentile(errors, 99, method="higher")
        return cls(mean=rounded(errors.mean()), p99=rounded(p99), max=rounded(errors.max()))

    def __str__(self) -> str:
        return f"mean {self.mean:.3f}, p99 {self.p99:.3f}, worst {self.max:.3f}"


def number(value: float | None) -> str:
    if value is None:
        return "-"
    return "∞" if value >= NOT_FINITE else f"{value:.2f}" if 0 < value < 100 else f"{value:.0f}"
