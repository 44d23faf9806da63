"""A show LUT as an ACES look: the LUT, and then the inverse of the rendering that will follow it."""

from dataclasses import replace

import numpy as np

from bake.compile.lowering import lowered
from bake.formats.targets import FORMATS
from bake.reference.arrays import Colours
from bake.reference.rendering import Rendering
from bake.transforms.ops_rendering import OpsRendering
from bake.transforms.signal import ACES, XYZ
from bake.transforms.steps import Render
from bake.transforms.transform import Transform
from bake.transforms.views import encoding, to_light


def lut_light(lut: OpsRendering) -> Transform:
    """From ACES2065-1 to the light of the LUT's display, as ops."""
    # In a CLF's ops even for a config: hosts before OpenColorIO 2.4 decode HLG's darkest colours wrongly.
    decode = lowered(encoding(lut.encoding).inverse().steps[0], FORMATS[".clf"])
    return lut.on(lut.encoding).then(Transform.of(decode, result=XYZ))


def aces_look(lut: OpsRendering, rendering: Rendering) -> Transform:
    """From ACES2065-1 to ACES2065-1."""

    def made(count: int) -> Colours:
        return to_light(lut)(lut.domain(lut.inverter.inputs(count, np.random.default_rng(0))))

    back = Transform.of([Render(rendering, is_inverse=True, given=made)], XYZ, ACES)
    return replace(lut_light(lut).then(back), viewer=to_light(rendering))
