"""Exports a pipeline as an AMF, with a CLF beside it for each part that has no ID."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio

from bake.amf.ids import amf_ids
from bake.amf.input_spaces import listed_ids, space_for
from bake.amf.output_ids import PREFIX, output_ids, parse_output_id, short_id
from bake.amf.stages import look_for
from bake.amf.writer import Part, write_amf
from bake.compile.lowering import lowered
from bake.errors import BakeError
from bake.fit.interpolation import grid
from bake.formats.atomic import refuse_overwriting, write_file
from bake.formats.cdl import Cdl
from bake.formats.clf import write_clf
from bake.formats.lut_writer import MADE_BY
from bake.formats.targets import FORMATS
from bake.grades.shot_names import DEFAULT, LOOK, VARIABLE
from bake.ocio.processors import FORWARD, colour_function, ops_function, processor
from bake.ocio.spaces import Space, aces_name, official_space
from bake.reference.arrays import ColourFunction, Colours
from bake.reference.gamuts import AP1_TO_AP0
from bake.sources.amf_option import aces_1_view
from bake.sources.display_view import DisplayView
from bake.sources.pipeline import Pipeline
from bake.transforms.conversions import Unrendered, from_aces, to_aces
from bake.transforms.looks import PROBES, config_look
from bake.transforms.steps import Step
from bake.transforms.transform import Transform

_RGC = {
    2: f"{PREFIX}v2.0:Look.Academy.ReferenceGamutCompress.a2.v1",
    1: f"{PREFIX}v1.5:LMT.Academy.GamutCompress.a1.3.0",
}
_BAKED = 0.01  # in code values: what a downgrade's coarsest LUT may be off by, on most colours
_CODES = 0.1 + 0.7 * grid(4).reshape(-1, 3)
_WIDE = np.concatenate([PROBES, PROBES - 0.2 * PROBES.max(axis=1, keepdims=True)])  # past AP1's edge


def export_amf(out: Path, pipeline: Pipeline) -> list[str]:
    """Returns a line for each stage. The AMF is written last, so that it never names a missing file."""
    if pipeline.inverse or not pipeline.is_full_range:
        raise BakeError(
            f"{out}: an AMF goes from the scene to a display, in full range. Export a LUT instead."
        )
    if (output_id := _output_id(pipeline.view)) is None:
        raise BakeError(
            f'{out}: "{pipeline.view.name}" on {pipeline.view.display} is not one of the Academy\'s output '
            "transforms, so an AMF cannot name it. Choose one that is, or export a .clf. A show LUT can go "
            "before one as a look: see `bake export-look`."
        )
    version = _version(output_id)
    source = _input(out, pipeline.space, version)
    looks = [_look(out, part, version) for look in _looks(pipeline) for part in _parts(look)]
    output = Part(f"{pipeline.view.name} on {pipeline.view.display}", output_id)
    stages = {"Input": [source] if source else [], "Look": looks, "Output": [output]}
    files = {
        out.with_name(each.file[0]): each.file[1] for kind in stages.values() for each in kind if each.file
    }
    files[out] = write_amf(MADE_BY, _shot(pipeline), source, looks, output)
    for path in files:
        refuse_overwriting(path, pipeline.files)
    for path, content in files.items():
        write_file(path, content)
    return [
        f"{kind}: {each.description} ({each.file[0] if each.file else each.transform_id})"
        for kind, written in stages.items()
        for each in written
    ]


def transform_ids(pipeline: Pipeline) -> list[str]:
    """Those that a LUT of the pipeline stands for, in order. None, unless every part has one."""
    output_id = None if pipeline.inverse or _looks(pipeline) else _output_id(pipeline.view)
    if output_id is None or not pipeline.is_full_range:
        return []
    if _is_aces(pipeline.space):
        return [output_id]
    input_id = _space_id(pipeline.space, _version(output_id))
    return [input_id, output_id] if input_id else []


def _version(output_id: str) -> int:
    return 1 if ":v1.5:" in output_id else 2


def _looks(pipeline: Pipeline) -> list[Transform]:
    """A config's view holds looks of its own, which an ID does not stand for."""
    looks, view = list(pipeline.looks), pipeline.view
    if view.definition and view.definition.looks:
        own = config_look(view.definition.looks, view.spaces.config)
        looks += [] if processor(own.steps).isNoOp() else [own]
    return looks


def _shot(pipeline: Pipeline) -> str | None:
    if pipeline.grade:
        return pipeline.grade.name.removeprefix(f"{LOOK} ")
    if (view := pipeline.view).definition and view.definition.has_look(LOOK):
        name = dict(view.spaces.config.getCurrentContext().getStringVars()).get(VARIABLE)
        return None if name == DEFAULT else name
    return None


def _output_id(view: DisplayView) -> str | None:
    if view.definition:
        config = view.spaces.config
        if (transform := config.getViewTransform(view.definition.transform)) is None:
            return None
        shown = amf_ids(config.getColorSpace(view.definition.space))
        claimed = (each for each in amf_ids(transform) if each in shown and ":Inv" not in each)
        return next((each for each in claimed if _renders_as(view, each)), None)
    if view.is_standard:
        return next(iter(output_ids(view.rendering, view.screen.display)), None)
    return None


def _renders_as(view: DisplayView, output_id: str) -> bool:
    """A view transform that was copied and then changed still has its IDs. An unknown ID is believed."""
    colours, config = _CODES**2 @ AP1_TO_AP0.T, view.spaces.config
    if output := parse_output_id(output_id):
        rendering = output.rendering()
        wanted = output.display.encode(rendering.forward(colours) @ rendering.to_xyz.T)
    elif official := aces_1_view(short_id(output_id)):
        wanted = official.transform(colours)
    else:
        return True
    bare = ocio.DisplayViewTransform(aces_name(config), view.display, view.name, looksBypass=True)
    found = colour_function(config.getProcessor(bare))(colours)
    return bool(np.median(np.abs(found - wanted).max(axis=1)) < _BAKED)


def _close(found: Colours, wanted: Colours) -> bool:
    return bool((np.abs(found - wanted) <= 1e-6 + 1e-4 * np.abs(wanted).max(axis=1, keepdims=True)).all())


def _same(one: ColourFunction, other: ColourFunction, colours: Colours) -> bool:
    return _close(one(colours), other(colours))


def _is_aces(space: Space) -> bool:
    return _same(space.to_aces, official_space("ACES2065-1").to_aces, _CODES)


def _space_id(space: Space, version: int) -> str | None:
    """Another config may mean something else by an official name."""
    if isinstance(space, Unrendered):
        return space.transform_id if _version(space.transform_id) == version else None
    found = listed_ids(version).get(space.name)
    known = space_for(found) if found else None
    return found if known and _same(space.to_aces, known.to_aces, _CODES) else None


def _input(out: Path, space: Space, version: int) -> Part | None:
    if _is_aces(space):
        return None
    if found := _space_id(space, version):
        return Part(space.name, found)
    return _as_file(out, space.name, to_aces(space).steps)


def _parts(look: Transform) -> Iterator[Transform]:
    """A shot's grade may be several looks, each in its own space."""
    for stage in look.stages:
        if stage.steps and not stage.is_conversion and (space := stage.input.space):
            yield replace(from_aces(space).then(Transform([stage]), to_aces(space)), name=look.name)


def _look(out: Path, look: Transform, version: int) -> Part:
    if (compression := look_for(_RGC[version])) and _same(look, compression, _WIDE):
        return Part(look.name, _RGC[version])
    return _as_cdl(look, version) or _as_file(out, look.name, look.steps)


def _as_cdl(look: Transform, version: int) -> Part | None:
    """If the look is one unclamped CDL, in a space that has an ID."""
    steps = [step for stage in look.stages for step in stage.steps]
    cdls = [step for step in steps if isinstance(step, ocio.CDLTransform)]
    if [(cdl.getStyle(), cdl.getDirection()) for cdl in cdls] != [(ocio.CDL_NO_CLAMP, FORWARD)]:
        return None
    (cdl,) = cdls
    graded = ops_function(cdl)
    after = ops_function(steps[steps.index(cdl) + 1 :])
    for name, space in _working_spaces(version):
        if _same(after, space.to_aces, _CODES) and _close(
            look(_WIDE), space.to_aces(graded(space.from_aces(_WIDE)))
        ):
            slope, offset, power = map(tuple, (cdl.getSlope(), cdl.getOffset(), cdl.getPower()))
            return Part(look.name, name, cdl=Cdl(slope, offset, power, cdl.getSat()))
    return None


def _working_spaces(version: int) -> Iterator[tuple[str, Space]]:
    """Each with the ID of its conversion to ACES2065-1."""
    for name in listed_ids(version, working=True).values():
        if space := space_for(name):
            yield name, space


def _as_file(out: Path, name: str, steps: Sequence[Step]) -> Part:
    """Named by its content, so that it replaces nothing that another AMF names."""
    ops = [op for step in steps for op in lowered(step, FORMATS[".clf"])]
    if not all(map(FORMATS[".clf"].has, ops)):
        raise BakeError(
            f'{out}: "{name}" has no ACES transform ID, and a CLF cannot hold it exactly. '
            "Bake it first with `bake convert`, or export a LUT instead."
        )
    content = write_clf(ops, [name])
    return Part(name, file=(f"{out.stem}.{hashlib.sha256(content).hexdigest()[:8]}.clf", content))
