"""Finds each shot's frames, for `bake apply --all-shots`."""

import os
from functools import partial
from pathlib import Path
from typing import NamedTuple

from bake.errors import BakeError
from bake.pictures.apply import Batch
from bake.plates.sequences import list_frames
from bake.plates.shot_plates import PLACEHOLDER, plates_by_pattern
from bake.sources.all_shots import Shots, file_for, require_placeholder
from bake.sources.by_name import for_images
from bake.sources.request import Request
from bake.sources.shot_choice import spellings
from bake.sources.usual_view import with_usual_view


class Show(NamedTuple):
    shots: Shots
    batches: dict[str, Batch]  # by shot
    without_plates: list[str]
    without_shots: list[str]  # names that have plates, and that the turnover does not list
    faults: list[str]


def find_show(
    request: Request, source: Path, output: Path, frames: str | None, *, exact: bool, keep_outputs: bool
) -> Show:
    require_placeholder(source, "IN", f"plates/{PLACEHOLDER}/{PLACEHOLDER}.####.exr")
    require_placeholder(output, "OUT", f"review/{PLACEHOLDER}.####.png")
    shots = Shots(with_usual_view(request, exact), partial(for_images, exact=exact))
    known = spellings(shots.base) | {name: name for name in shots.names}
    plates, strangers = plates_by_pattern(source, known)
    batches, faults = {}, []
    for shot in (name for name in shots.names if name in plates):
        try:
            out = file_for(output, plates[shot].spelling)
            listed, _ = list_frames(plates[shot].path, out, frames, keep_outputs=keep_outputs)
            batches[shot] = Batch(listed, partial(shots.pipeline, shot), shot)
        except BakeError as error:
            faults.append(f"{shot}: {error}")
    batches = {shot: batch for shot, batch in batches.items() if batch.frames}
    if not batches:
        example = os.fspath(source).replace(PLACEHOLDER, shots.names[0])
        raise BakeError(
            faults[0] if faults else f"No shot has frames, such as {example}. Check IN and --frames."
        )
    failed = {fault.partition(": ")[0] for fault in faults}
    return Show(
        shots, batches, [name for name in shots.names if name not in {*batches, *failed}], strangers, faults
    )
