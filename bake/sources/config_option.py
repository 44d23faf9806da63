"""The pipeline of `--config FILE`, with `--display` and `--view`, or `--output SPACE`."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.folder.manifest import CONFIG, built_plan, faults, load_build
from bake.grades.shot_names import VIEW
from bake.ocio.aces_link import linked
from bake.ocio.config_io import ACES, all_views, config_at, copied, open_config, view_definition
from bake.ocio.display_spaces import display_names
from bake.ocio.official import studio
from bake.ocio.spaces import Spaces
from bake.recipe.plan import Plan
from bake.sources.config_view import config_view, output_space
from bake.sources.display_view import DisplayView
from bake.sources.request import Request
from bake.sources.view_choice import choose_view


def config_name(given: str | None) -> str:
    """A build's folder stands for its config. The default is the build in the current folder."""
    if given is not None or os.path.isfile(CONFIG):  # noqa: PTH113 (Path.is_file can raise)
        return config_at(str(CONFIG) if given is None else given)
    other = 'use the one that $OCIO names with --config "$OCIO"' if os.environ.get("OCIO") else None
    raise BakeError(
        f"There is no config {CONFIG}. Run `bake build` first, {other or 'name a config with --config'}, "
        "or add --exact, which needs no build."
    )


class Link(NamedTuple):
    """How a config was related to ACES2065-1, or why it could not be: a conversion may not need it."""

    notes: Sequence[str] = ()
    error: BakeError | None = None

    def require(self) -> None:
        if self.error:
            raise self.error


def config_spaces(name: str, request: Request, *, exact: bool) -> tuple[Spaces, Link]:
    """An `exact` pipeline may start from an official space that the config lacks."""
    if request.opened and request.opened.config.hasRole(ACES):
        return replace(request.opened, config=copied(request.opened.config)), Link()
    config = open_config(name if name.startswith("ocio://") else Path(name))
    try:
        config, note = linked(config, name, request.source_input, "--source-input")
    except BakeError as error:
        space = request.space or ""
        is_foreign = not config.getColorSpace(space) and studio().getColorSpace(space)
        if request.source_input is not None or request.looks or (is_foreign and (exact or space == ACES)):
            raise
        return Spaces(config, name), Link(error=error)
    return Spaces(config, name, fallback=exact), Link([note] if note else [])


def config_output(spaces: Spaces, request: Request, *, exact: bool) -> DisplayView:
    if request.output_space is not None:
        if request.display or request.view or request.target:
            raise BakeError("Give either --output, or a display and a view, but not both.")
        return output_space(spaces, request.output_space, exact=exact)
    aliases = display_names(spaces.config)
    menus = {display: all_views(spaces.config, display) for display in aliases}
    if request.display is None and request.target is None:
        menus = _without_hidden_twins(spaces.config, menus)
    display, shown = choose_view(menus, aliases, request.display, request.view, request.target, spaces.name)
    view = config_view(spaces, display, shown, {}, exact=exact)
    if view.coding.gamut is None and (plan := built_plan(Path(spaces.name))):
        view = config_view(spaces, display, shown, plan.displays, exact=exact)
    if request.looks and view.coding.kind == "data":
        raise BakeError(f'The view "{shown}" passes data through, so it takes no look. Leave out --look.')
    return view


def _without_hidden_twins(config: ocio.Config, menus: dict[str, list[str]]) -> dict[str, list[str]]:
    """A view that was added to a base's display is also on a hidden one, under our name for it."""
    active = list(config.getDisplays())
    shown = {(view, _parts(config, name, view)) for name in active for view in menus.get(name, ())}
    return {
        name: [view for view in views if name in active or (view, _parts(config, name, view)) not in shown]
        for name, views in menus.items()
    }


def _parts(config: ocio.Config, display: str, view: str) -> tuple[str, str]:
    found = view_definition(config, display, view).on(display)
    return found.transform, config.getCanonicalName(found.space)


def built_display(plan: Plan, view: DisplayView) -> str | None:
    """Our name for the display of a view that `plan` baked. A base config may have its own."""
    config = view.spaces.config
    wanted = _parts(config, view.display, view.name)
    built = (each for each in plan.views if each.name == view.name or (each.shot and view.name == VIEW))
    names = (display.name for each in built for display in each.displays)
    return next((name for name in names if _parts(config, name, view.name) == wanted), None)


def drift(config: Path) -> list[str]:
    """Why the recipe of a built config may no longer give its colours."""
    build = load_build(config.resolve().parent.parent)
    sources = (build.plan.folder / name for name in build.inputs)
    if gone := next((path for path in sources if not os.path.isfile(path)), None):  # noqa: PTH113
        return [f"{os.path.normpath(gone)}, which the build was made from, is gone."]
    return faults(replace(build, views={}, extras=()))[:1]  # its LUTs have no say in that
