"""From the names that a user gave to a pipeline."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.folder.manifest import CONFIG, built_plan
from bake.folder.shots import read_shots
from bake.grades import shot_names as shot
from bake.ocio.config_io import ACES, all_views, through_view, variables_read
from bake.ocio.official import STUDIO
from bake.ocio.processors import FORWARD
from bake.ocio.spaces import aces_name
from bake.recipe.display_table import check_peak
from bake.recipe.load import load_plan
from bake.recipe.plan import Plan
from bake.reference.rendering import Rendering
from bake.sources.amf_option import names_a_view, of_amf, takes_look_space
from bake.sources.config_option import built_display, config_name, config_output, config_spaces, drift
from bake.sources.display_view import recipe_view, view_on
from bake.sources.look_option import chosen_looks
from bake.sources.lut_option import names_a_lut, of_lut
from bake.sources.lut_ranges import for_box
from bake.sources.pipeline import Pipeline
from bake.sources.request import Request
from bake.sources.shot_choice import Choice, for_shot, shot_view
from bake.sources.view_choice import choose_view
from bake.transforms.views import rendered


def for_lut(request: Request, *, measured: bool = False) -> Pipeline:
    """What a LUT file is baked from or measured against. By default that is the built-in recipe."""
    if request.rendering is not None:
        return _from_rendering(request.rendering, request)
    if request.amf is not None:
        return _from_amf(request, partial(for_lut, measured=True))
    if names_a_lut(request):
        return _from_show_lut(request, own_input=True)
    if request.space is None:
        raise BakeError("Give --input: the colour space that the LUT takes, or with --inverse, gives.")
    if request.config is not None or request.output_space is not None:
        return _from_config(request, measured)
    _refuse_config_options(request)
    plan = load_plan(request.recipe)
    if request.view and request.view.casefold().startswith("shot"):
        plan = plan.with_shots(read_shots(Path()))
    return in_recipe(plan, request)


def for_images(request: Request, *, exact: bool) -> Pipeline:
    """What pixels go through: a config's LUTs, by default the build's here, or if `exact` the reference."""
    if request.amf is not None:
        return _from_amf(request, partial(for_images, exact=exact or request.config is None))
    if names_a_lut(request):
        return _from_show_lut(request, own_input=False)
    recipe, config = request.recipe, request.config
    if not exact:
        if recipe is not None:
            raise BakeError("--recipe needs --exact. Add it, or build the recipe and give --config.")
        return in_config(config_name(config), request)
    _refuse_config_options(request)
    plan, notes = reference_plan(request)
    return _noted(in_recipe(plan, request), notes)


def reference_plan(request: Request) -> tuple[Plan, list[str]]:
    """The recipe that --exact follows, and notes."""
    recipe, config = request.recipe, request.config
    if recipe is not None and config is not None:
        raise BakeError("With --exact, give --recipe or --config, not both.")
    path = CONFIG if config is None else Path(config_name(config))
    if recipe is None and (plan := built_plan(path)):
        follows = "--exact follows the recipe as built, with its files as they are."
        return plan, [f"{why} {follows}" for why in drift(path)]
    if config is not None:
        raise BakeError(
            f"bake did not build {config}, so it has no reference. Drop --exact, or give --recipe."
        )
    return load_plan(recipe), []


def _from_rendering(rendering: Rendering, request: Request) -> Pipeline:
    """With a user's own rendering as the view."""
    others = (
        request.view,
        request.target,
        request.config,
        request.output_space,
        request.amf,
        request.show_lut,
    )
    if request.display is None or any(others):
        raise BakeError(
            "A rendering is the view. Give it a display, and no target, config, output, amf or lut."
        )
    plan = load_plan(request.recipe)
    display = plan.display(request.display)
    check_peak(100 * rendering.peak, display)
    description = f"A rendering from Python, {100 * rendering.peak:g} nits"
    view = view_on(
        display, plan, "Rendering", description, lambda: rendering, lambda: rendered(rendering, display)
    )
    return _completed(Pipeline(view, files=plan.files), request)


def _from_amf(request: Request, resolve: Callable[[Request], Pipeline]) -> Pipeline:
    """An AMF has its shot's grade already, so $SHOT is put aside."""
    if request.shot:
        raise BakeError("An AMF has its own shot's looks. Leave out --shot, or give --look for one more.")
    request, other = replace(request, shot=""), None
    if names_a_lut(request) or names_a_view(request):
        aces = "ACES2065-1" if request.config is None else ACES
        other = resolve(
            replace(
                request, amf=None, ignore_applied=False, looks=None, look_space=None, box=None, space=aces
            )
        )
    else:
        _refuse_config_options(request)
    pipeline = of_amf(request, other)
    if request.space is not None:
        pipeline = replace(pipeline, space_reason=Pipeline.space_reason, space_is_a_default=False)
    return _completed(pipeline, request)


def _from_show_lut(request: Request, *, own_input: bool) -> Pipeline:
    _refuse_config_options(request)
    return _completed(of_lut(request, own_input=own_input), request)


def _from_config(request: Request, measured: bool) -> Pipeline:
    """With no --config, --output is a space of the official one. A view that bake built has a reference."""
    if request.recipe is not None:
        raise BakeError("Give --recipe, or --config and --output, but not both.")
    name = STUDIO if request.config is None else config_name(request.config)
    pipeline = in_config(name, request, exact=True, measured=measured)
    if (plan := built_plan(Path(name))) is None:
        return pipeline
    if reasons := drift(Path(name)):
        return _noted(pipeline, [f"{why} The config and its LUTs are used as they are." for why in reasons])
    if display := built_display(plan, pipeline.view):
        return in_recipe(plan, replace(request, display=display, view=pipeline.view.name, target=None))
    return pipeline


def _refuse_config_options(request: Request) -> None:
    for flag, value in (("--output", request.output_space), ("--source-input", request.source_input)):
        if value is not None:
            raise BakeError(
                f"{flag} is for a config's own ops. Leave it out, or give --config, and not --exact or --lut."
            )


def in_recipe(plan: Plan, request: Request) -> Pipeline:
    if plan.shots:
        request = _with_named_shot(request, [view.name for view in plan.views if not view.shot], plan.shots)
    displays, name = plan.displays, request.view
    if plan.shots and name and name.casefold() == shot.VIEW.casefold():
        name = shot_view(plan, Choice.of(request.shot))
    if plan.base:
        Choice.of(request.shot).set_in(plan.spaces.config)
        _refuse_base_view(plan, name or "")
    views = {
        key: {view.called(name): view for view in plan.views if displays[key] in view.displays}
        for key in displays
    }
    menus = {key: list(shown) for key, shown in views.items()}
    aliases = {key: display.aliases for key, display in displays.items()}
    display, name = choose_view(menus, aliases, request.display, name, request.target, "The recipe")
    view = views[display][name]
    return _completed(Pipeline(recipe_view(plan, view, displays[display]), files=plan.files), request)


def _refuse_base_view(plan: Plan, name: str) -> None:
    """Or else its name could be taken for a part of one of the recipe's."""
    theirs = {view.casefold() for view in _view_names(plan.spaces.config)}
    if name.casefold() in theirs - {view.name.casefold() for view in plan.views}:
        raise BakeError(
            f'"{name}" is a view of the base config, and not of the recipe. '
            "Give --config the build's folder, without --recipe or --exact."
        )


def in_config(name: str, request: Request, *, exact: bool = False, measured: bool = False) -> Pipeline:
    """`exact` is for a LUT. `measured` says that errors will be judged as colours, even a conversion's."""
    spaces, link = config_spaces(name, request, exact=exact)
    if shot.VIEW in (views := _view_names(spaces.config)):
        request = _with_named_shot(request, views)
    Choice.of(request.shot).set_in(spaces.config)
    view = config_output(spaces, request, exact=exact)
    pipeline = Pipeline(view, files=[Path(name)])
    if exact and not measured and request.space:  # which may then be data
        pipeline = replace(pipeline, given_space=spaces.find(request.space))
        request = replace(request, space=None)
    pipeline = _completed(pipeline, request)
    if not exact:
        return _noted(pipeline, link.notes if pipeline.looks or pipeline.given_space is None else ())
    as_colours = measured or not pipeline.is_conversion
    if as_colours:
        link.require()
    notes = [
        *(link.notes if as_colours or pipeline.looks else ()),
        *(
            f'${key} is "{value}" in this LUT.'
            for key, value in _variables(pipeline).items()
            if (key, value) != (shot.VARIABLE, shot.DEFAULT)
        ),
        *(view.assumptions if as_colours else ()),
    ]
    return _noted(pipeline, notes)


def _variables(pipeline: Pipeline) -> dict[str, str]:
    """Those of the config that the pipeline depends on, with their values."""
    view, config = pipeline.view, pipeline.view.spaces.config
    start = pipeline.space.name if pipeline.space.config is config else aces_name(config)
    if pipeline.space.config is not config and view.coding.kind == "data":
        return {}
    looks = [
        ocio.LookTransform(start, start, look.name) for look in pipeline.looks if config.getLook(look.name)
    ]
    end = (
        through_view(config, start, view.display, view.name)
        if view.definition
        else ocio.ColorSpaceTransform(start, view.display)
    )
    whole = ocio.GroupTransform([*looks, end])
    return variables_read(
        config, config.getCurrentContext(), lambda context: config.getProcessor(context, whole, FORWARD)
    )


def _view_names(config: ocio.Config) -> list[str]:
    return [view for display in config.getDisplaysAll() for view in all_views(config, display)]


def _noted(pipeline: Pipeline, notes: Iterable[str]) -> Pipeline:
    return replace(pipeline, notes=[*pipeline.notes, *notes])


def _with_named_shot(request: Request, views: Iterable[str], shots: Iterable[str] = ()) -> Request:
    """`--view "Shot sh010"` is the view "Shot" for that shot, and never for one that it is a part of."""
    word, _, name = (request.view or "").partition(" ")
    is_shot = word.casefold() == shot.VIEW.casefold() and name and " " not in name
    if not is_shot or f"{word} {name}".casefold() in map(str.casefold, views):
        return request
    name = next((each for each in shots if each.casefold() == name.casefold()), name)
    if request.shot not in (None, name):
        raise BakeError(f'--view names the shot "{name}", and --shot names "{request.shot}". Give one.')
    return replace(request, view=shot.VIEW, shot=name)


def _completed(pipeline: Pipeline, request: Request) -> Pipeline:
    """With the request's space, looks, shot, ranges and direction."""
    view, names = pipeline.view, request.looks or ()
    if request.ignore_applied and request.amf is None:
        raise BakeError('--ignore-applied is for --amf. For a recipe, set applied = "ignore" in [grades].')
    looks, notes = chosen_looks(names, request.look_space, view)
    is_used = any(look.files for look in looks)
    if request.look_space is not None and not (is_used or (request.amf and takes_look_space(request.amf))):
        raise BakeError("--look-space is for a CDL or a LUT file, and no --look names one. Leave it out.")
    if request.space is not None and (doubt := view.spaces.doubt(request.space)):
        notes.append(f"warning: --input {doubt} The first is taken.")
    pipeline = replace(
        pipeline,
        given_space=pipeline.given_space if request.space is None else view.spaces.colour(request.space),
        added_looks=(*looks, *pipeline.added_looks),
        inverse=request.inverse,
        input_range=request.input_range,
        output_range=request.output_range,
        files=[*pipeline.files, *map(Path, names)],
    )
    pipeline = for_shot(pipeline, Choice.of(request.shot))
    pipeline = for_box(pipeline, request.box) if request.box else pipeline
    return _noted(pipeline, [*notes, *(warning for look in pipeline.looks for warning in look.notes)])
