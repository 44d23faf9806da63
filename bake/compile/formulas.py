"""A transform as one matrix or one CDL, where it is one."""

import numpy as np
import PyOpenColorIO as ocio

from bake.fit.chain import Matrix
from bake.formats.cdl import CDL_RANGES, Cdl
from bake.formats.ops import FORWARD, to_ops
from bake.measure.training_colours import ALL, code_points
from bake.ocio.processors import ops_function
from bake.reference.arrays import Floats
from bake.reference.difference import LOSSLESS, code_error
from bake.transforms.looks import cdl_op
from bake.transforms.transform import Transform

CDL_LUMA = np.array([0.2126, 0.7152, 0.0722])


def one_matrix(transform: Transform) -> ocio.Transform | None:
    offset, *corners = transform(np.vstack([np.zeros(3), np.eye(3)]))
    return _if_same(transform, to_ops(Matrix((corners - offset).T.round(7) + 0.0, offset.round(7) + 0.0))[0])


def one_cdl(transform: Transform) -> ocio.Transform | None:
    """Some joins and inverses of CDLs are CDLs too. Solving for the ten numbers finds them all."""
    from scipy.optimize import least_squares  # slow to import

    match transform.steps:
        case [ocio.CDLTransform() as op] if op.getDirection() == FORWARD:
            return cdl_op(Cdl(tuple(op.getSlope()), tuple(op.getOffset()), tuple(op.getPower()), op.getSat()))
    inputs = code_points(ALL, 300, 0)
    wanted = np.nan_to_num(transform(inputs))

    def misses(numbers: Floats) -> Floats:
        slope, offset, power = numbers[:9].reshape(3, 3)
        scaled = inputs * slope + offset
        raised = np.where(scaled > 0, np.abs(scaled) ** power, scaled)
        luma = (raised @ CDL_LUMA)[:, None]
        return (luma + numbers[9] * (raised - luma) - wanted).ravel()

    bounds = np.repeat([CDL_RANGES[field] for field in Cdl._fields], [3, 3, 3, 1], axis=0).T
    with np.errstate(over="ignore", invalid="ignore"):
        solution = least_squares(misses, np.hstack(Cdl()), bounds=bounds, xtol=1e-12, gtol=1e-12)
    found = (solution.x.round(6) + 0.0).tolist()
    return _if_same(transform, cdl_op(Cdl(tuple(found[:3]), tuple(found[3:6]), tuple(found[6:9]), found[9])))


def _if_same(transform: Transform, op: ocio.Transform) -> ocio.Transform | None:
    inputs = code_points(ALL, 5000, 1000)
    return op if code_error(ops_function(op)(inputs), transform(inputs)).max() <= LOSSLESS else None
