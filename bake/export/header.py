"""What an exported file says about itself."""

from collections.abc import Iterator
from pathlib import PurePath

import numpy as np

from bake.accuracy.samples import scene_sets
from bake.export.conversion import Conversion
from bake.export.dialects import Dialect
from bake.export.files import as_run
from bake.lattice.chain import Chain
from bake.reference.arrays import Floats
from bake.version import __version__

MEASURED = 20_000  # colours of each set
_RANGES = {"full": "full range", "legal": "legal range (64 to 940 of 1023)"}
_SETS = {"natural": "natural colours", "forward": "all of AP1"}


def describe(conversion: Conversion, chain: Chain, dialect: Dialect) -> list[str]:
    reference, (source, destination) = conversion.reference, conversion.names
    lines = [
        f"Input: {source}, {_RANGES[conversion.input_range]}",
        f"Output: {destination}, {_RANGES[conversion.output_range]}",
        f"{'Inverse of view' if conversion.inverse else 'View'}: {reference.view.name}",
        f"Rendering: {reference.view.description}",
    ]
    if reference.looks:
        names = (PurePath(look).name if PurePath(look).is_absolute() else look for look in reference.looks)
        lines.append(f"Look: {', '.join(names)}")
    return [*lines, made_by(chain), *_errors(conversion, chain, dialect)]


def made_by(chain: Chain) -> str:
    return f"Made by ocio-bake {__version__}, {len(chain.lattice.nodes)} points an axis"


def figures(errors: Floats) -> str:
    return f"mean {errors.mean():.3f}, p99 {np.percentile(errors, 99):.3f}, worst {errors.max():.3f}"


def _errors(conversion: Conversion, chain: Chain, dialect: Dialect) -> Iterator[str]:
    where = "after the exact view" if conversion.inverse else "against the exact view"
    yield f"Measured error {where}, in Delta E ITP, of which 1 is just visible:"
    for key, label in _SETS.items():
        colours = scene_sets()[key][:MEASURED]
        if len(colours := colours[conversion.carries(colours)]):
            wanted = conversion.shown(colours)
            for interpolation, run in as_run(chain, dialect).items():
                errors = conversion.screen.delta_e(conversion.route(run).forward(colours), wanted)
                yield f"  {label}, {interpolation}: {figures(errors)}"
    black = np.zeros((1, 3))
    runs = (conversion.route(run).forward(black) for run in as_run(chain, dialect).values())
    error = max(conversion.screen.delta_e(codes, conversion.shown(black))[0] for codes in runs)
    yield f"  black: {error:.3f}"
