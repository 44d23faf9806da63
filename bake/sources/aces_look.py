"""Which view a show LUT's look is made for."""

from collections.abc import Iterator

from bake.compile.show_look import aces_look
from bake.errors import BakeError
from bake.names import match, quoted
from bake.recipe.aces2_view import Aces2View
from bake.recipe.look_table import LookSpec
from bake.recipe.plan import Plan, View
from bake.reference.displays import PQ
from bake.transforms.ops_rendering import OpsRendering
from bake.transforms.show_lut import KEYS, ShowLut, input_space, lut_rendering
from bake.transforms.transform import Transform


def recipe_look(plan: Plan, spec: LookSpec) -> Transform:
    """For a `[[look]]` that names a show LUT."""
    assert spec.file is not None
    space = input_space(plan.spaces, spec.input, KEYS)
    if spec.output is None:
        raise BakeError(
            f"Give output: the display that the LUT was made for. Choose from {quoted(plan.displays)}."
        )
    source = ShowLut(plan.inputs[spec.file], space, spec.input_range, spec.output_range)
    lut = lut_rendering(source, plan.display(spec.output))
    return aces_look(lut, view_under(lut, plan, spec.view).rendering)


def view_under(lut: OpsRendering, plan: Plan, name: str | None) -> View:
    """The view that the look is for. By default: on its display, the dimmest that is bright enough."""
    own = [view for view in plan.views if isinstance(view.spec, Aces2View) and not view.spec.looks]
    official = [view for view in _official_views(plan) if view.name not in {each.name for each in own}]
    nits = 100 * lut.white

    def peak(view: View) -> float:
        return view.spec.peak * view.spec.scale

    if name is None:
        shown = [view for view in own if lut.encoding in view.displays]
        if not any(peak(view) > 0.95 * nits for view in shown):  # the recipe's own are the ones in its config
            shown += [view for view in official if (peak(view) > 100) == lut.encoding.is_hdr]
        enough = [view for view in shown if peak(view) > 0.95 * nits] or [max(shown, key=peak)]
        nearest = min(map(peak, enough))
        enough = [view for view in enough if peak(view) == nearest]
        # An SDR LUT may fill its display's gamut. An HDR one's is only a container.
        fitting = (v for v in enough if not lut.encoding.is_hdr and v.rendering.gamut == lut.encoding.gamut)
        return next(fitting, enough[0])
    views = {view.name: view for view in (*own, *official)}
    try:  # so that a part of a name means what it does in other commands
        view = views[match(name, [view.name for view in own if lut.encoding in view.displays], "view")]
    except BakeError:
        view = views[match(name, list(views), "ACES 2.0 view")]
    if peak(view) < 0.95 * nits:
        choices = quoted(each.name for each in views.values() if peak(each) > 0.95 * nits)
        raise BakeError(
            f'{lut.source.name} reaches {nits:.0f} nits, which "{view.name}" cannot show. '
            + (f"Choose from {choices}." if choices else "Give a recipe with a brighter view.")
        )
    return view


def _official_views(plan: Plan) -> Iterator[View]:
    """Hosts have these, whatever the recipe has."""
    for nits in (100, 500, 1000, 2000, 4000):
        for gamut in ("Rec.709", "P3-D65") if nits == 100 else ("P3-D65", "Rec.2020"):
            name = f"ACES 2.0 - {'SDR' if nits == 100 else 'HDR'} {nits} nits ({gamut.replace('-', ' ')})"
            keys = {"name": name, "displays": [PQ.name], "peak": nits, "gamut": gamut}
            yield View(Aces2View.model_validate(keys), (PQ,), plan.folder)
