"""Bakes a rendering into a forward and an inverse chain."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from bake.lattice.chain import Chain, Clamp, Lattice, Log, Matrix
from bake.lattice.interpolation import grid
from bake.reference.gamuts import AP0_TO_AP1, AP1_TO_AP0
from bake.reference.rendering import Rendering

Quality: TypeAlias = Literal["draft", "final"]


class Baked(NamedTuple):
    forward: Chain  # ACES2065-1 to display XYZ, where Y = 1 is 100 nits
    inverse: Chain


def bake_rendering(rendering: Rendering, size: int = 65, quality: Quality = "final") -> Baked:
    scene, display = Log.spanning(rendering.scene_limit, 0.004), Log.spanning(rendering.peak, 0.004)
    forward = display(rendering.forward(scene.inverse()(grid(size)) @ AP1_TO_AP0.T))
    inverse = scene(rendering.inverse(display.inverse()(grid(size))) @ AP0_TO_AP1.T)
    return Baked(
        Chain(
            Matrix(AP0_TO_AP1),
            scene,
            Lattice(np.clip(forward, 0, 1)),
            display.inverse(),
            Clamp(0, rendering.peak),
            Matrix(rendering.to_xyz),
        ),
        Chain(
            Matrix(rendering.from_xyz),
            display,
            Lattice(np.clip(inverse, 0, 1)),
            scene.inverse(),
            Matrix(AP1_TO_AP0),
        ),
    )


def bake_within(rendering: Rendering, tolerance: float, quality: Quality = "final") -> Baked:
    """The smallest lattice whose p99 error is within `tolerance` ΔE ITP. Raises BakeError if none is."""
    raise NotImplementedError
