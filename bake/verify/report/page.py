"""The report as one HTML file, with no script and nothing to fetch."""

import platform
from collections.abc import Mapping
from importlib.metadata import version

from bake.names import printable
from bake.verify.report import palette
from bake.verify.report.pictures import ViewPictures
from bake.verify.report.summaries import heading, listed_problems, verdict
from bake.verify.report.template import template
from bake.verify.results import FIGURES, Accuracy, ViewResult
from bake.verify.shot_sheet import Sheet
from bake.version import __version__

PAGE_BYTES = 7_500_000
RECIPE_BYTES = 200_000
_MOST_FOR_SHOTS = 5_000_000  # past this, the page grows
_TABLE_BYTES = 20_000  # a view's tables, at most


def room_for_pictures(views: int, taken: int = 0) -> int:
    """The bytes that each view's pictures may take, when the shots have `taken` theirs."""
    recipe = 5 * RECIPE_BYTES  # escaping can make text 5 times longer
    return (PAGE_BYTES - recipe - min(taken, _MOST_FOR_SHOTS)) // max(views, 1) - _TABLE_BYTES


def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("OpenColorIO", "numpy", "colour-science")}
    return {"ocio-bake": __version__, **libraries, "Python": platform.python_version()}


def render_page(
    accuracy: Accuracy, pictures: Mapping[str, ViewPictures], recipe: str, sheet: Sheet | None = None
) -> str:
    """`pictures` goes by view name. A view whose LUTs did not load has none."""
    return template("page.html").render(
        **palette.error_key(),
        sheet=sheet,
        accuracy=accuracy,
        heading=heading(accuracy),
        verdict=verdict(accuracy),
        listed_problems=listed_problems(accuracy),
        pictures=pictures,
        recipe="\n".join(map(printable, recipe[:RECIPE_BYTES].splitlines())),
        figures=FIGURES,
        on_display=_on_display,
    )


def _on_display(view: ViewResult, display: str) -> dict[str, object]:
    return {figure.name: figure for figure in view.figures if figure.display == display}
