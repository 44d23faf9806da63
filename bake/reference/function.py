"""A rendering made from a user's own numpy function."""

import threading
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bake import limits
from bake.errors import BakeError
from bake.reference.arrays import Colours
from bake.reference.gamuts import REC709, Gamut, limiting_gamut
from bake.reference.rendering import Rendering

UserFunction: TypeAlias = Callable[[Colours], ArrayLike]

MIN_SCENE_LIMIT, MAX_SCENE_LIMIT = 1, 65_504  # diffuse white, and the largest half float


class FunctionRendering(Rendering):
    """`function` takes `(n, 3)` ACES2065-1 to `(n, 3)` linear RGB in `gamut`, where 1.0 is 100 nits.

    It must treat each colour by itself. It sees AP1 colours from 0 to `scene_limit`, and need not clip: its
    result is clamped at black and at `nits`. Without an `inverse`, one is solved numerically. The functions
    are called by one thread at a time, and may change the array that they are given.
    """

    def __init__(
        self,
        function: UserFunction,
        inverse: UserFunction | None = None,
        *,
        gamut: Gamut | str = REC709,
        nits: float = 100,
        scene_limit: float = 1024,
    ) -> None:
        if not callable(function) or not (inverse is None or callable(inverse)):
            raise BakeError("Give a function of an (n, 3) array, and as its inverse another or None.")
        if not 0 < nits <= limits.MAX_NITS:
            raise BakeError(f"There is no peak of {nits:g} nits. Give above 0, and up to {limits.MAX_NITS}.")
        if not MIN_SCENE_LIMIT <= scene_limit <= MAX_SCENE_LIMIT:
            raise BakeError(f"scene_limit is {scene_limit:g}. Give {MIN_SCENE_LIMIT} to {MAX_SCENE_LIMIT}.")
        super().__init__(limiting_gamut(gamut), nits / 100, scene_limit)
        self._function, self._inverse = function, inverse
        self._turn = threading.RLock()

    def _render(self, aces: Colours) -> Colours:
        rgb = self._call(self._function, aces, "function")
        _refuse(~np.isfinite(rgb), aces, rgb, "function", "ACES2065-1")
        return rgb

    def _unrender(self, rgb: Colours) -> Colours:
        if self._inverse is None:
            return super()._unrender(rgb)
        aces = self._call(self._inverse, rgb, "inverse")
        # A curve that only nears the peak has an infinite inverse there. The nearest scene colour serves.
        undefined = ~np.isfinite(aces) & (rgb.max(axis=1, keepdims=True) < self.peak)
        _refuse(undefined, rgb, aces, "inverse", "display RGB")
        if (poles := ~np.isfinite(aces).all(axis=1)).any():
            aces[poles] = super()._unrender(rgb[poles])
        return aces

    def _call(self, function: UserFunction, colours: Colours, role: str) -> Colours:
        with self._turn, np.errstate(all="ignore"):  # a bad result is reported with the colour that caused it
            returned = function(colours.copy())
            try:
                result = np.array(returned)  # a copy, in case the function reuses its buffer
            except ValueError:  # rows of unequal length
                result = np.array(None)
        if result.dtype.kind not in "fiu" or result.shape != colours.shape:
            given = f"shape {result.shape}" if result.dtype.kind in "fiu" else "no array of real numbers"
            raise BakeError(
                f"The {role} was given colours of shape {colours.shape} and returned {given}. "
                "Return one row of three numbers for each row given."
            )
        return result.astype(np.float64)


def _refuse(bad: NDArray[np.bool_], given: Colours, result: Colours, role: str, space: str) -> None:
    if len(rows := np.nonzero(bad)[0]):
        before, after = (", ".join(f"{value:.6g}" for value in array[rows[0]]) for array in (given, result))
        raise BakeError(
            f"The {role} returned ({after}) for {space} ({before}). It must be finite: "
            "look for a division by zero at black, or a power or logarithm of a negative channel."
        )
