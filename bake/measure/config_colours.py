"""Test colours as each item of any config would be given them, and the light that its results stand for."""

from contextlib import suppress
from functools import cache, reduce

import numpy as np
import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.measure.colour_sets import scene_sets
from bake.ocio.aces_link import linked
from bake.ocio.config_io import ACES, FAILURES, XYZ, copied, to_reference, view_space
from bake.ocio.items import LOOK, NAMED, SPACE, VIEW_TRANSFORM, Item
from bake.ocio.processors import (
    FORWARD,
    INVERSE,
    colour_function,
    inverts_a_lattice,
    ops_function,
    ops_of,
    undone,
)
from bake.ocio.spaces import official_space
from bake.reference.arrays import ColourFunction, Colours, finite
from bake.reference.displays import PQ, SRGB, Display, standard_display
from bake.reference.gamuts import AP0_TO_AP1, AP1, REC2020, conversion
from bake.transforms.signal import Signal

SCENE, DISPLAY = "ocio-bake scene reference", "ocio-bake display reference"
_AP1_TO_XYZ = REC2020.to_xyz @ conversion(AP1, REC2020, adapt=True)
_BRIGHT, _LAST_CODE = np.full((1, 3), 50.0), 1.5
_BRIGHTEST = 100  # 10,000 nits, where ΔE ITP ends


def with_references(original: ocio.Config, like: ocio.Config | None = None) -> ocio.Config:
    """A copy in which the reference spaces have names. With `like`, the names stand for that config's."""
    config = copied(original)
    config.setProcessorCacheFlags(
        ocio.PROCESSOR_CACHE_OFF
    )  # each new processor is compared with all before it
    config.addColorSpace(ocio.ColorSpace(name=SCENE, toReference=like and _between(like, original, ACES)))
    if config.getDefaultSceneToDisplayViewTransform() is not None:
        config.addColorSpace(
            ocio.ColorSpace(
                ocio.REFERENCE_SPACE_DISPLAY, name=DISPLAY, toReference=like and _between(like, original, XYZ)
            )
        )
    return config


def _between(source: ocio.Config, other: ocio.Config, role: str) -> ocio.Transform | None:
    """From one config's reference to another's, where both have the role and their references differ."""
    if not (source.hasRole(role) and other.hasRole(role)):
        return None
    with suppress(*FAILURES):
        first, second = (
            ops_of(each.getProcessor(ocio.GroupTransform(to_reference(each.getColorSpace(role)))))
            for each in (source, other)
        )
        steps = ocio.GroupTransform([*undone(first), *second])
        return None if np.allclose(ops_function(steps)(np.eye(3)), np.eye(3), atol=1e-5) else steps
    return None


def quick(config: ocio.Config, transform: ocio.Transform) -> ocio.Processor | None:
    """None if the transform does not load, or needs OpenColorIO's slow search through a 3D LUT."""
    try:
        found = config.getProcessor(transform)
    except FAILURES:
        return None
    return None if inverts_a_lattice(found.createGroupTransform()) else found


class ConfigColours:
    """A config that does not tell its primaries is taken as Rec.709: that moves only the test colours."""

    def __init__(self, config: ocio.Config) -> None:
        for stated in (None, "lin_rec709"):
            with suppress(BakeError):
                config = linked(config, "", stated).config
                break
        self.config = with_references(config)
        self._conversion = cache(self._load)  # OpenColorIO finds a name by going through all of them

    def in_space(self, aces: Colours, name: str) -> Colours:
        convert = self._conversion(ACES, name)
        return finite(convert(aces)) if convert else aces

    def scene_to_aces(self, values: Colours) -> Colours:
        return (self._conversion(SCENE, ACES) or finite)(values)

    def display_to_xyz(self, values: Colours) -> Colours:
        return (self._conversion(DISPLAY, XYZ) or finite)(values)

    def given(self, item: Item, direction: ocio.TransformDirection, aces: Colours) -> Colours:
        """What the item's transform takes, in a picture of these colours."""
        codes = official_space("ACEScct").from_aces(aces)
        if item.kind == LOOK:
            inputs = self.in_space(aces, item.held.getProcessSpace())
        elif item.kind == NAMED:
            inputs = aces if item.held.getEncoding() in ("", "scene-linear", "display-linear") else codes
        else:
            inputs = self.in_space(aces, reference_of(item))
        if direction == FORWARD:
            return inputs
        forward = quick(self.config, item.transform(FORWARD))
        return finite(colour_function(forward)(inputs)) if forward else codes

    def display_cube(self, item: Item | None, count: int) -> Colours:
        """What an item's inverse is tried on, or with no item a view's: a display's whole signal."""
        codes = np.random.default_rng(1).random((count, 3))
        if item is not None and item.kind == VIEW_TRANSFORM:
            xyz = np.concatenate([SRGB.decode(codes[::2]), PQ.decode(codes[1::2])])
            return (self._conversion(XYZ, DISPLAY) or finite)(xyz)
        if item is not None and item.kind == LOOK:
            return self.given(item, INVERSE, scene_sets()["forward"][:count])
        return codes

    def light(self, item: Item) -> ColourFunction:
        """From what the item's forward transform gives, to XYZ. Scene values of 1.0 count as 100 nits."""
        if item.kind == VIEW_TRANSFORM:
            return self.display_to_xyz
        encoding = "" if item.kind == LOOK else item.held.getEncoding()
        if item.kind == LOOK or (item.kind == SPACE and encoding in ("log", "scene-linear")):
            steps = [
                self._conversion(
                    item.held.getProcessSpace() if item.kind == LOOK else reference_of(item), ACES
                )
            ]
            if item.kind == SPACE:
                back = quick(self.config, item.transform(INVERSE))
                steps = [colour_function(back), *steps] if back and steps[0] else []
            return lambda values: scene_light(
                reduce(lambda colours, step: (step or finite)(colours), steps, values)
            )
        if encoding.endswith("video"):
            return Signal.of_display(
                self._display(item.held) or (PQ if encoding == "hdr-video" else SRGB)
            ).light
        forward = quick(self.config, item.transform(FORWARD))
        if forward and not encoding:  # bright colours tell code values from light
            values = colour_function(forward)(self.given(item, FORWARD, _BRIGHT))
            return scene_light if values.max() > _LAST_CODE else Signal.of_display(SRGB).light
        return scene_light

    def screen_light(self, display: str, view: str) -> ColourFunction:
        """From a view's code values to XYZ. A display that nothing describes is taken for sRGB."""
        space = view_space(self.config, display, view)
        if known := (space and self._display(space)) or standard_display(display):
            return Signal.of_display(known).light
        is_encoding = self.config.getDisplayViewTransformName(display, view)
        if space and is_encoding and (decode := self._conversion(space.getName(), XYZ)):
            return lambda codes: decode(np.clip(codes, 0, 1))
        return Signal.of_display(SRGB).light

    @staticmethod
    def _display(space: ocio.ColorSpace) -> Display | None:
        return next(filter(None, map(standard_display, (space.getName(), *space.getAliases()))), None)

    def _load(self, source: str, destination: str) -> ColourFunction | None:
        found = quick(self.config, ocio.ColorSpaceTransform(source, destination))
        return colour_function(found) if found else None


def reference_of(item: Item) -> str:
    return SCENE if item.held.getReferenceSpaceType() == ocio.REFERENCE_SPACE_SCENE else DISPLAY


def scene_light(aces: Colours) -> Colours:
    return np.clip(finite(aces) @ AP0_TO_AP1.T, 0, _BRIGHTEST) @ _AP1_TO_XYZ.T
