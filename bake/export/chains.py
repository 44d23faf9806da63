"""A conversion as a chain of operators, for CLF and DCTL."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from bake import limits
from bake.accuracy.reading import RANGES
from bake.export.conversion import Conversion
from bake.export.dialects import Dialect
from bake.export.encodings import display_codec, space_codec
from bake.export.graded import Graded
from bake.export.lattices import fitted_lattice
from bake.lattice.baker import Baked, bake_rendering
from bake.lattice.chain import Chain, Matrix, Operator
from bake.lattice.quality import Quality
from bake.reference.rendering import Rendering


def whole_chain(conversion: Conversion, dialect: Dialect) -> Chain:
    """The view's own bake between the two encodings. If a part is not made of operators, one lattice."""
    plan = conversion.reference.plan
    space = space_codec(conversion.space, plan)
    display = display_codec(conversion.screen.display, max(1, conversion.top_code))
    rendering = _bakeable(conversion)
    if space and display and rendering and dialect.size >= limits.MIN_LATTICE:
        baked = _baked(rendering, dialect.size, plan.recipe.quality)
        if conversion.inverse:
            steps = (*display.decode, *baked.inverse.operators, *space.encode)
        else:
            steps = (*space.decode, *baked.forward.operators, *display.encode)
        return _between_ranges(conversion, steps)
    # A lattice does best in ACEScct, but a look may bring back colours from outside its gamut.
    wide = bool(conversion.reference.looks) and not Graded(conversion.reference).survives_clamp
    name = "ARRI LogC4" if wide else "ACEScct"
    stand_in = space_codec(name, plan)
    if not (space and stand_in) or (wide and not conversion.is_linear):
        return fitted_lattice(conversion, dialect)
    lattice = fitted_lattice(
        replace(conversion, space=name, input_range="full", output_range="full"), dialect
    )
    if conversion.inverse:
        return _between_ranges(conversion, [*lattice.operators, *stand_in.decode, *space.encode])
    return _between_ranges(conversion, [*space.decode, *stand_in.encode, *lattice.operators])


def _bakeable(conversion: Conversion) -> Rendering | None:
    if not conversion.reference.looks:
        return conversion.reference.rendering
    graded = Graded(conversion.reference)
    return graded if not conversion.inverse and graded.survives_clamp else None


@lru_cache(maxsize=1)
def _baked(rendering: Rendering, size: int, quality: Quality) -> Baked:
    """Kept for the view's other displays, and for its other direction."""
    return bake_rendering(rendering, size, quality)


def _between_ranges(conversion: Conversion, operators: Iterable[Operator]) -> Chain:
    """Neighbouring matrices are multiplied here, since in float32 they would leave a pure primary tinted."""
    steps: list[Operator] = []
    for operator in (RANGES[conversion.input_range].inverse(), *operators, RANGES[conversion.output_range]):
        if isinstance(operator, Matrix):
            if steps and isinstance(before := steps[-1], Matrix):
                steps.pop()
                operator = Matrix(operator.matrix @ before.matrix, operator(before.offset))
            if np.allclose(operator.matrix, np.eye(3), 0, 1e-12) and np.allclose(
                operator.offset, 0, 0, 1e-12
            ):
                continue
        steps.append(operator)
    return Chain(*steps)
