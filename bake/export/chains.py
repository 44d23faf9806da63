"""A conversion as a chain of operators, for CLF and DCTL."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from bake import limits
from bake.export.conversion import Conversion, ranged
from bake.export.dialects import Dialect
from bake.export.encodings import display_codec, space_codec
from bake.export.lattices import fitted_lattice
from bake.lattice.baker import Baked, Quality, bake_rendering
from bake.lattice.chain import Chain, Matrix, Operator
from bake.reference.rendering import Rendering

_STAND_IN = "ARRI LogC4"  # wide enough for the colours outside AP1 that a look may bring back


def whole_chain(conversion: Conversion, dialect: Dialect) -> Chain:
    """The view's own bake between the two encodings. If a part is not made of operators, one lattice."""
    plan = conversion.reference.plan
    space = space_codec(conversion.space, plan)
    display = display_codec(conversion.screen.display, max(1, conversion.top_code))
    if space and display and not conversion.reference.looks and dialect.size >= limits.MIN_LATTICE:
        baked = _baked(conversion.reference.rendering, dialect.size, plan.recipe.quality)
        if conversion.inverse:
            steps = (*display.decode, *baked.inverse.operators, *space.encode)
        else:
            steps = (*space.decode, *baked.forward.operators, *display.encode)
        return _merged([ranged(conversion.input_range).inverse(), *steps, ranged(conversion.output_range)])
    stand_in = space_codec(_STAND_IN, plan)
    if not (conversion.is_linear and space and stand_in):
        return fitted_lattice(conversion, dialect)
    lattice = fitted_lattice(replace(conversion, space=_STAND_IN), dialect).operators
    if conversion.inverse:
        return _merged([*lattice, *stand_in.decode, *space.encode])
    return _merged([*space.decode, *stand_in.encode, *lattice])


@lru_cache(maxsize=1)
def _baked(rendering: Rendering, size: int, quality: Quality) -> Baked:
    """Kept for the view's other displays, and for its other direction."""
    return bake_rendering(rendering, size, quality)


def _merged(operators: Iterable[Operator]) -> Chain:
    """Neighbouring matrices are multiplied here, since in float32 they would leave a pure primary tinted."""
    steps: list[Operator] = []
    for operator in operators:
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
