"""What older hosts load without complaint, and then get wrong."""

import numpy as np
import PyOpenColorIO as ocio

from bake.compile.lowering import SURROUND_FLOOR, is_surround
from bake.formats.ops import matrix_op
from bake.ocio.config_io import all_views, view_space
from bake.ocio.items import SPACE
from bake.ocio.processors import FORWARD

MADE_ACTIVE = "made active for Blender 3.4"


def forward_surround(step: ocio.Transform) -> list[ocio.Transform]:
    """An inverse surround as a forward one, between scalings that put its floor where 2.4 has it.

    Before 2.4, the inverse had the wrong floor, and crushed the darkest colours.
    """
    if not is_surround(step) or step.getDirection() == FORWARD:
        return [step]
    (gamma,) = step.getParams()
    gain = SURROUND_FLOOR / SURROUND_FLOOR**gamma
    forward = ocio.FixedFunctionTransform(ocio.FIXED_FUNCTION_REC2100_SURROUND, [1 / gamma])
    return [matrix_op(gain * np.eye(3)), forward, matrix_op(gain ** (-1 / gamma) * np.eye(3))]


def menu_warnings(config: ocio.Config) -> list[str]:
    return [
        f'OpenColorIO before 2.5 splits "{name}" at its comma in an active list, and leaves it out of menus.'
        for name in (*config.getActiveDisplays(), *config.getActiveViews())
        if "," in name
    ]


def show_view_spaces(config: ocio.Config) -> list[tuple[str, str]]:
    """Blender 3.4 saves too bright an image through a view that ends in an inactive colour space.

    Returns each space's label, and what was done.
    """
    ends = (view_space(config, d, view) for d in config.getDisplays() for view in all_views(config, d))
    names = dict.fromkeys(space.getName() for space in ends if space and not space.isData())
    if hidden := list(filter(config.isInactiveColorSpace, names)):
        listed = map(str.strip, config.getInactiveColorSpaces().split(","))
        config.setInactiveColorSpaces(
            ", ".join(n for n in listed if config.getCanonicalName(n) not in hidden)
        )
    return [(f'{SPACE} "{name}"', MADE_ACTIVE) for name in hidden]
