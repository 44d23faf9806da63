"""The pipeline of `--amf FILE`."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import PyOpenColorIO as ocio

from bake.amf.equivalents import id_key
from bake.amf.input_spaces import ACES_1, aces_1, official_items
from bake.amf.output_ids import PREFIX, Output, parse_output_id, short_id
from bake.amf.reader import Amf, Stage, read_amf
from bake.amf.stages import USUAL_SPACE, amf_look, amf_space, lacks_space, unknown
from bake.errors import BakeError
from bake.grades.shot_names import LOOK
from bake.ocio.config_io import all_views
from bake.ocio.spaces import Space, Spaces, official_space
from bake.recipe.load import load_plan
from bake.recipe.plan import Plan
from bake.sources.config_view import config_view
from bake.sources.display_view import DisplayView, view_on
from bake.sources.pipeline import Pipeline
from bake.sources.request import Request
from bake.transforms.conversions import Unrendered
from bake.transforms.transform import Transform
from bake.transforms.views import rendered

_RRT = re.compile(r"(inv)?rrt\.a1\.0\.\d")
_OWN_INPUT = "Name the pictures' colour space with --input."
_OWN_VIEW = "To use another, give --target, or --display and --view. A LUT's file goes to --lut."


def names_a_view(request: Request) -> bool:
    return any((request.display, request.view, request.target, request.config, request.output_space))


def of_amf(request: Request, other: Pipeline | None) -> Pipeline:
    """What the AMF has not applied yet. An `other` pipeline's view replaces its output transform."""
    assert request.amf is not None
    path, plan = request.amf, load_plan(request.recipe)
    amf = read_amf(path)
    if not request.ignore_applied:
        (amf._replace(input=None) if request.space else amf).check_order("give --ignore-applied")
    applied = [] if request.ignore_applied else [stage for stage in amf.stages if stage.applied]
    if amf.output and amf.output in applied:
        raise amf.output.error(
            "the output transform is marked as applied, so nothing is left to do. "
            "For camera originals, give --ignore-applied."
        )
    if other:
        pipeline = other
    elif amf.output:
        pipeline = Pipeline(_output(amf.output, plan, ""), files=plan.files)
    else:
        raise BakeError(f"{path} has no output transform. Give --target, or --display and --view.")
    stages = [stage for stage in amf.looks if stage not in applied]
    source = None if amf.input in applied or request.space else amf.input
    files = [file for stage in (*stages, source) if stage and not stage.ids and (file := stage.file())]
    space = None if request.look_space is None else plan.spaces.working(request.look_space)
    looks = tuple(_own(amf_look(stage, space), path) for stage in stages)
    return replace(
        pipeline,
        given_space=_input(source, plan) if source else official_space("ACES2065-1"),
        space_reason=f"from {path.name}",
        space_is_a_default=source is None,
        added_looks=looks,
        files=[*pipeline.files, path, *files],
        notes=[*pipeline.notes, *_notes(path, amf, applied, request, other)],
    )


def _own(look: Transform, path: Path) -> Transform:
    """Under a name that cannot be taken for a config's look of the shot."""
    return replace(look, name=f"{look.name} of {path.name}") if look.name == LOOK else look


def takes_look_space(path: Path) -> bool:
    """Whether the AMF has a look for --look-space to be about."""
    return any(stage.working_space("from") is None and not stage.ids for stage in read_amf(path).looks)


def _notes(path: Path, amf: Amf, applied: list[Stage], request: Request, other: Pipeline | None) -> list[str]:
    notes = [f'{path.name}: "{stage.label}" is marked as applied, and is left out.' for stage in applied]
    notes += [
        f'{path.name}: "{stage.label}" is not where the AMF says, so {moved} is used.'
        for stage in amf.stages
        if stage not in applied and (moved := stage.moved_to)
    ]
    if request.look_space is None and any(lacks_space(each) for each in amf.looks if each not in applied):
        notes.append(
            f"{path.name}: a CDL has no working space, so {USUAL_SPACE} is taken. --look-space names another."
        )
    if request.space and amf.input and amf.input not in applied:
        notes.append(f'{path.name}: --input takes the place of "{amf.input.label}".')
    if other and amf.output:
        notes.append(f'{path.name}: "{other.view.name}" takes the place of its output transform.')
    return notes


def _input(stage: Stage, plan: Plan) -> Space:
    if not any(short_id(each).lower().startswith("inv") for each in stage.ids):
        return amf_space(stage, "input transform", _OWN_INPUT)
    view = _output(stage, plan, "inv")
    transform_id = next(each for each in stage.ids if not _RRT.fullmatch(short_id(each).lower()))
    transform_id = _listed(transform_id)
    name = f"{view.display}, through the inverse of {view.name}"
    return Unrendered(name, replace(view.coding, name=name), view=view.transform, transform_id=transform_id)


def _listed(inverse_id: str) -> str:
    """As the Academy's list now has it."""
    name = short_id(inverse_id)[len("inv") :]
    if parse_output_id(name):
        return f"{PREFIX}v2.0:Inv{name}"
    return f"{PREFIX}v1.5:Inv{short_id(official_items(1)[id_key(name)][0])}"


def _output(stage: Stage, plan: Plan, prefix: str) -> DisplayView:
    """`prefix` is "inv" where the stage names the transform's inverse."""
    names = [short_id(each) for each in stage.ids]
    rest = [name for name in names if not _RRT.fullmatch(name.lower())]
    if len(rest) == 1 and all(name.lower().startswith(prefix) for name in names):
        name = rest[0][len(prefix) :]
        if len(names) == 1 and (output := parse_output_id(name)):
            return _aces_2_view(plan, name, output)
        if len(names) == 1 + id_key(name).startswith("odt.") and (view := aces_1_view(name)):
            return view
    if prefix:
        raise unknown(stage, "input transform", _OWN_INPUT)
    raise unknown(stage, "output transform", _OWN_VIEW)


def _aces_2_view(plan: Plan, name: str, output: Output) -> DisplayView:
    rendering, description = cache(output.rendering), f"ACES 2.0 output transform, {output.nits:g} nits"
    view = view_on(
        output.display, plan, name, description, rendering, lambda: rendered(rendering(), output.display)
    )
    return replace(view, is_standard=True)


def aces_1_view(name: str) -> DisplayView | None:
    """Its ID is on a view transform and on a display."""
    if not name.lower().startswith(("odt.", "rrtodt.")):
        return None
    config, (_, items) = aces_1(), official_items(1).get(id_key(name), ("", []))
    transforms = [item.getName() for item in items if isinstance(item, ocio.ViewTransform)]
    for display in (item.getName() for item in items if isinstance(item, ocio.ColorSpace)):
        for view in all_views(config, display):
            if config.getDisplayViewTransformName(display, view) in transforms:
                return config_view(Spaces(config, ACES_1, fallback=True), display, view, {}, exact=True)
    return None
