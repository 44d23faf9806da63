"""Exports a file for each shot."""

from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from bake.errors import BakeError
from bake.export.pipeline_file import check_request, export_pipeline
from bake.export.single_lut import DEFAULTS, Options
from bake.progress import Report, silent
from bake.reference.arrays import core_count, in_threads
from bake.sources.all_shots import PLACEHOLDER, Shots, file_for, require_placeholder

_MOST_NODES = 1_200_000  # in all the fits that run at once, which keeps them within about 2 GB
_USUAL_SIZE = 65


class Outcome(NamedTuple):
    shot: str
    is_written: bool = False
    warnings: Sequence[str] = ()
    error: BakeError | None = None


def export_shots(
    pattern: Path, shots: Shots, options: Options = DEFAULTS, report: Report = silent
) -> list[Outcome]:
    """A file that is already what would be written is left alone. One shot's failure stops no other."""
    require_placeholder(pattern, "OUT", f"luts/{PLACEHOLDER}.cube")
    check_request(pattern, shots.base, options)

    def export(name: str) -> Outcome:
        try:
            path, pipeline = file_for(pattern, name), shots.pipeline(name)
            result = export_pipeline(path, pipeline, options, lazy=True)
        except BakeError as error:
            return Outcome(name, error=error)
        return Outcome(name, result.is_written, result.warnings)

    # The first runs alone, and leaves what the others share. numpy and OpenColorIO let threads run together.
    threads = max(1, min(core_count(), _MOST_NODES // (options.size or _USUAL_SIZE) ** 3, 8))
    first, others, outcomes = shots.names[:1], shots.names[1:], []
    report(0, len(shots.names), "Exporting")
    for outcome in chain(map(export, first), in_threads(export, others, threads)):
        outcomes.append(outcome)
        state = " failed" if outcome.error else "" if outcome.is_written else " is unchanged"
        report(len(outcomes), len(shots.names), outcome.shot + state)
    return outcomes
