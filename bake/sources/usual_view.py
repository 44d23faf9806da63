"""The view to render with where a command can do without a name, and says which it took."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from bake.errors import BakeError
from bake.folder.manifest import built_plan
from bake.grades.shot_names import LOOK
from bake.names import match
from bake.ocio.config_io import all_views, open_config, view_definition
from bake.sources.by_name import reference_plan
from bake.sources.config_option import config_name
from bake.sources.request import Request


def with_usual_view(request: Request, exact: bool) -> Request:
    """With no view, the first that shows the grade, or else the first. With no display, the view's first."""
    if request.target or request.output_space or request.show_lut or request.amf or request.display:
        return request
    pairs = _pairs(request, exact)
    if request.view is None:
        return replace(request, display=pairs[0][0], view=pairs[0][1])
    with suppress(BakeError):  # the same fault is met again, with more to say
        view = match(request.view, list(dict.fromkeys(view for _, view in pairs)), "view")
        return replace(request, display=next(display for display, each in pairs if each == view), view=view)
    return request


def _pairs(request: Request, exact: bool) -> list[tuple[str, str]]:
    """Displays and views, the likeliest first."""
    plan = reference_plan(request)[0] if exact else built_plan(Path(config_name(request.config)))
    views = [] if plan is None else [*plan.graded_views, *(view for view in plan.views if not view.shot)]
    own = [(view.displays[0].name, view.name) for view in views]
    if exact:
        return own
    name = config_name(request.config)
    config = open_config(name if name.startswith("ocio://") else Path(name))
    displays = dict.fromkeys([*config.getDisplays(), *config.getDisplaysAll()])
    pairs = [(each, view) for each in displays for view in (*config.getViews(each), *all_views(config, each))]
    pairs = [*(pair for pair in own if pair in pairs), *pairs]
    return sorted(pairs, key=lambda pair: not view_definition(config, *pair).has_look(LOOK))
