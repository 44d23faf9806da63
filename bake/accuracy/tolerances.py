"""The limit that each figure of a build is held to."""

from bake.accuracy.results import ViewResult
from bake.lattice.baker import Quality
from bake.recipe.aces2 import Aces2View
from bake.recipe.plan import View
from bake.recipe.tolerances import Tolerances
from bake.reference.gamuts import P3_D65, REC709

# ΔE ITP at 65 points for final SDR, final HDR and draft; then the power of node spacing it grows by.
DEFAULTS = {
    "natural": (0.4, 0.4, 1.0, 1.7),
    "forward": (0.5, 0.5, 3.0, 1.7),
    "extremes": (0.6, 1.8, 4.0, 1.7),
    "outside": (0.6, 1.8, 4.0, 1.7),
    "greys": (0.3, 0.3, 1.5, 2.0),
    "inverse": (0.5, 0.5, 3.0, 1.7),
    "round_trip": (1.0, 1.0, 4.0, 1.7),
    "faces": (3.0, 3.0, 10.0, 1.5),
    "corners": (1.0, 1.0, 10.0, 1.5),
    "worst": (10.0, 15.0, 40.0, 1.0),
    "black": (0.01, 0.01, 0.01, 0.0),
    "peak": (0.05, 0.05, 0.05, 0.0),
    "neutrality": (0.05, 0.05, 0.05, 0.0),
    "falling": (0.01, 0.01, 0.01, 0.0),
    "reversal": (1.0, 1.0, 3.0, 1.5),
    "ringing": (3.0, 3.0, 10.0, 1.5),
}
# What a view that the table was not measured on may reach, over the plain bake's figure in the same run.
OVER_PLAIN = {"final": 1.25, "draft": 2.0}


def set_limits(result: ViewResult, view: View, quality: Quality, recipe: Tolerances) -> None:
    """The view's own tolerance comes first, then the recipe's, then the default."""
    stated = {"huge_input": 0.0, "nan_input": 0.0} | recipe.model_dump(exclude_none=True)
    if view.spec.tolerance is not None:
        stated["forward"] = view.spec.tolerance
    plain = {f.name: f.plain_value for f in result.figures if f.plain_value is not None}
    column = 2 if quality == "draft" else int(view.rendering.peak > 1)
    spacing = max(1.0, 64 / ((result.size or 65) - 1))
    defaults = {name: row[column] * spacing ** row[-1] for name, row in DEFAULTS.items()}
    if not _is_calibrated(view):
        # A look can move black and white to anywhere between the nodes.
        for name in ("black", "peak") if view.spec.looks else ():
            defaults[name] = defaults["forward"]
        for name in plain.keys() & defaults.keys():
            defaults[name] = max(defaults[name], OVER_PLAIN[quality] * plain[name])
    limits = {name: float(f"{limit:.2g}") for name, limit in defaults.items()} | stated
    # OpenColorIO's matrices carry a NaN in alpha, past any clamp, to the display's own matrix, if it has one.
    converted = {display.name for display in view.displays if display.gamut != view.rendering.gamut}
    for figure in result.figures:
        if figure.name != "nan_input" or figure.display not in converted:
            figure.limit = limits.get(figure.name)


def _is_calibrated(view: View) -> bool:
    """Whether the view is of the kind that DEFAULTS was measured on."""
    spec, rendering = view.spec, view.rendering
    standard = isinstance(spec, Aces2View) and spec.is_standard and not spec.looks
    return standard and rendering.gamut in (REC709, P3_D65) and 1 <= rendering.peak <= 40
