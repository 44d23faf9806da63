"""The ways from scene to display that are compared: the reference, what is on disk, and the plain bake."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import PyOpenColorIO as ocio

from bake.config.looks import look_function
from bake.config.source import cpu_function, processor
from bake.config.spaces import from_aces, to_aces
from bake.formats.lutfile import tables_transform
from bake.lattice.chain import Chain, Lattice
from bake.lattice.interpolation import grid
from bake.recipe.plan import Plan, View
from bake.reference.arrays import ColourFunction, Colours, Floats, blockwise
from bake.reference.difference import delta_e_itp
from bake.reference.displays import Display


class Route(NamedTuple):
    forward: ColourFunction  # ACES2065-1 to code values
    inverse: ColourFunction | None


class Reference:
    """A view's rendering behind any added looks and its own, between ACES2065-1 and display XYZ."""

    def __init__(self, plan: Plan, view: View, added_looks: tuple[str, ...] = ()) -> None:
        self.plan, self.view, self.rendering = plan, view, view.rendering
        self.added_looks, self.looks = added_looks, (*added_looks, *view.spec.looks)
        self.look = look_function(plan, self.looks)

    def forward(self, aces: Colours) -> Colours:
        return self.rendering.forward(self.look(aces)) @ self.rendering.to_xyz.T

    def inverse(self, xyz: Colours) -> Colours:
        return self._undo_look(self.rendering.inverse(xyz @ self.rendering.from_xyz.T))

    @cached_property
    def _undo_look(self) -> ColourFunction:
        return look_function(self.plan, self.looks, inverse=True)


@dataclass(frozen=True)
class Screen:
    """A display as a viewer sees it: code values beyond the signal's range are clipped."""

    display: Display

    @cached_property
    def top(self) -> float:
        """The highest code value. It is above 1 on an extended-range display."""
        white = self.display.encoding.encode(np.full(3, self.display.max_nits / 100))
        return max(1.0, round(float(white.max()), 4))

    def clip(self, codes: Colours) -> Colours:
        return np.clip(codes, 0, self.top)

    def signal(self, xyz: Colours) -> Colours:
        return self.clip(self.display.encode(xyz))

    def light(self, codes: Colours) -> Colours:
        return self.display.decode(self.clip(codes))

    def delta_e(self, codes: Colours, other: Colours) -> Floats:
        return delta_e_itp(self.light(codes), self.light(other))


def host_function(source: ocio.Processor) -> ColourFunction:
    """Runs a processor as hosts do: in float32, with OpenColorIO's default optimizations."""
    return cpu_function(source.getDefaultCPUProcessor())


def interpolated(source: ocio.Processor, interpolation: ocio.Interpolation) -> ColourFunction:
    """The processor as a host would run it that chose the interpolation of 3D LUTs for itself."""
    steps = source.createGroupTransform()
    for step in steps:
        if isinstance(step, ocio.Lut3DTransform):
            step.setInterpolation(interpolation)
    return host_function(processor(steps))


def plain_bake(reference: Reference, screen: Screen, size: int, space: str, *, inverse: bool = True) -> Route:
    """The usual bake: the reference sampled over 0 to 1 of a log `space`, its inverse over code values."""
    encode, decode = from_aces(space, reference.plan), to_aces(space, reference.plan)
    forward = _sampled(lambda nodes: screen.signal(reference.forward(decode(nodes))), size)
    if not inverse:
        return Route(lambda aces: forward(encode(aces)), None)
    rendering = reference.rendering
    top = max(1.0, float(screen.signal(rendering.peak * rendering.to_xyz.sum(axis=1)).max()))
    back = _sampled(lambda nodes: encode(reference.inverse(screen.light(top * nodes))), size)
    return Route(lambda aces: forward(encode(aces)), lambda codes: decode(back(codes / top)))


def _sampled(function: ColourFunction, size: int) -> ColourFunction:
    lattice = Lattice(blockwise(function, grid(size)))
    return host_function(processor(tables_transform(Chain(lattice))))
