"""From plates to a stored shot."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bake.lattice.baker import bake_rendering
from bake.progress import Report, silent
from bake.reference.gamuts import REC709
from bake.reference.sikudova.analysis import analyse, passes
from bake.reference.sikudova.chroma import ChromaMethod
from bake.reference.sikudova.framework import Framework
from bake.reference.sikudova.lightness import LightnessMethod
from bake.shots.distance import Distances, measure
from bake.shots.plates import Plates
from bake.shots.store import Shot, shot_path, write_shot


class Added(NamedTuple):
    path: Path
    notes: list[str]  # on how the plates were read
    distances: Distances


def add_shot(
    names: Sequence[Path],
    name: str,
    folder: Path,
    chroma: ChromaMethod = "hue",
    lightness: LightnessMethod = "photographic",
    space: str | None = None,
    report: Report = silent,
) -> Added:
    """Analyse plates for a 100-nit Rec.709 display, store the result in `folder`, and measure its LUT."""
    shot_path(folder, name)  # a bad name is refused before the long work
    plates = Plates(names, space, passes(lightness) + 1, report)
    analysis = analyse(plates, REC709, 1.0, chroma, lightness)
    typed = [str(plate).encode(errors="replace").decode() for plate in names]  # JSON holds only Unicode
    path = write_shot(folder, name, Shot.of(analysis, typed, len(plates.paths), chroma))
    framework = Framework(analysis)
    distances = measure(bake_rendering(framework).forward, framework, chroma, plates())
    return Added(path, plates.notes, distances)
