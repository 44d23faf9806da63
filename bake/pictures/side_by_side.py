"""A contact sheet of the user's own LUTs, views, looks and shots, on one picture."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bake.errors import BakeError
from bake.formats.images import coding as codings
from bake.names import quoted
from bake.pictures.contact_sheet import TILE, Tile, contact_sheet, stops_in_words
from bake.plates import images
from bake.reference.arrays import Colours, finite
from bake.reference.displays import SRGB
from bake.reference.preview import page_colours, reduced
from bake.shell import typed
from bake.sources.by_name import for_images
from bake.sources.pipeline import Pipeline
from bake.sources.request import Request
from bake.sources.usual_view import with_usual_view
from bake.transforms.looks import working_spaces
from bake.transforms.lut_identity import identify

_MOST_TILES = 48
_ALIKE = 0.15  # stops


class Wanted(NamedTuple):
    """Each makes a tile. Looks and shots go through the first of `views`."""

    luts: Sequence[Path] = ()
    lut_inputs: Sequence[str] = ()  # one for all, or one for each
    views: Sequence[str] = ()
    looks: Sequence[str] = ()
    shots: Sequence[str] = ()


class _Choice(NamedTuple):
    title: str
    pipeline: Pipeline


def side_by_side(
    source: Path, out: Path, wanted: Wanted, base: Request, stops: float, layer: str | None
) -> tuple[list[Tile], list[str]]:
    """Writes the sheet. `base` has the picture's space, and the recipe or config. Returns tiles and notes."""
    if sum(map(len, wanted)) > _MOST_TILES:
        raise BakeError(f"A sheet holds {_MOST_TILES} pictures at most. Compare fewer at a time.")
    notes: list[str] = []
    choices = list(_choices(wanted, replace(base, space=None, shot=""), notes))
    images.check_output(out, source, *(file for each in choices for file in each.pipeline.files))
    picture = images.load_scene(source, base.space, layer)
    aces = reduced(picture.colours, 2 * TILE) * 2.0**stops
    lights = [_light(each.pipeline, aces) for each in choices]
    levels = np.log2([max(np.median(light[..., 1]), 1e-6) for light in lights])
    tiles = [
        Tile(
            page_colours(light, _peak(pipeline)), title, [_about(pipeline), _level(level - levels[0], index)]
        )
        for index, ((title, pipeline), light, level) in enumerate(zip(choices, lights, levels, strict=True))
    ]
    images.save(out, contact_sheet(tiles), like=None, display=SRGB)
    said = (note for each in choices for note in each.pipeline.notes if note.startswith("warning: "))
    return tiles, [picture.note, *notes, *dict.fromkeys(said)]


def _light(pipeline: Pipeline, aces: Colours) -> Colours:
    scene = pipeline.view.spaces.tagged(codings.ACES)
    return pipeline.view.screen.light(finite(replace(pipeline, given_space=scene).transform(aces)))


def _peak(pipeline: Pipeline) -> float:
    display = pipeline.view.screen.display
    return max(pipeline.view.peak, 1) if display and display.is_hdr else 1


def _about(pipeline: Pipeline) -> str:
    view = pipeline.view
    if spaces := [
        name for look in (*pipeline.added_looks, pipeline.grade) if look for name in working_spaces(look)
    ]:
        return f"In {spaces[0]}, under {view.name}"
    shown = view.display.removesuffix(" - Display") + ", rolled off for this sheet" * (_peak(pipeline) > 1)
    return f"From {view.lut_input} to {shown}" if view.lut_input else f"On {shown}"


def _level(stops: float, index: int) -> str:
    if not index:
        return "The others are set beside this one"
    how = f"{stops_in_words(stops)} than" if abs(stops) > _ALIKE else "as bright as"
    return f"Midtones are {how} in the first"


def _choices(wanted: Wanted, base: Request, notes: list[str]) -> Iterator[_Choice]:
    is_exact, plain = base.config is None, replace(base, look_space=None)

    def view_of(name: str | None) -> Request:
        return with_usual_view(replace(plain, view=name), is_exact)

    if len(wanted.lut_inputs) not in (0, 1, len(wanted.luts)) or (wanted.lut_inputs and not wanted.luts):
        raise BakeError("Give --lut-input once for all the LUTs, or once for each --lut, in the same order.")
    names: Sequence[str | None] = wanted.views
    if not names and (wanted.looks or wanted.shots or len(wanted.luts) < 2):
        names = [None]
    views = [view_of(name) for name in names]
    for request in views:
        yield _Choice((pipeline := for_images(request, exact=is_exact)).view.name, pipeline)
    for index, path in enumerate(wanted.luts):
        stated = wanted.lut_inputs[index % len(wanted.lut_inputs)] if wanted.lut_inputs else None
        yield _Choice(path.name, for_images(_lut_request(path, stated, notes), exact=True))
    for look in wanted.looks:
        space = base.look_space if Path(look).is_file() else None
        yield _Choice(
            Path(look).name, for_images(replace(views[0], looks=[look], look_space=space), exact=is_exact)
        )
    for shot in wanted.shots:
        yield _Choice(f"Shot {shot}", for_images(replace(views[0], shot=shot), exact=is_exact))


def _lut_request(path: Path, space: str | None, notes: list[str]) -> Request:
    """What its name or comments say is taken, and said. What only its curve hints at is not."""
    found, see = identify(path), typed("bake", "inspect", str(path))
    if found.display is None:
        raise BakeError(
            f"{path} does not behave like a camera-to-display LUT. If it is a look, give it to --look."
        )
    if space is None and found.sure_input is None:
        fitting = quoted(each.space for each in found.candidates[:4])
        raise BakeError(
            f"Give --lut-input: {path} does not say what it takes. Its curve fits {fitting}; see `{see}`."
        )
    is_legal = found.output_range == "probably legal"
    ends = f"from {space or found.sure_input} to {found.display.name}" + " in legal range" * is_legal
    notes.append(f"{path.name} is taken as {ends}.")
    return Request(
        show_lut=path,
        lut_input=space or found.sure_input,
        display=found.display.name,
        lut_output_range="legal" if found.output_range != "full" else "full",
        shot="",
    )
