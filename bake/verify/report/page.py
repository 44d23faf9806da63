"""The report as one HTML file, with no script and nothing to fetch."""

import math
import platform
from collections.abc import Mapping
from importlib.metadata import version

import jinja2

from bake.names import printable
from bake.verify.report import palette
from bake.verify.report.pictures import ViewPictures
from bake.verify.report.summaries import heading, listed_problems, number, verdict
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


def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = number
    span = math.log(palette.HIGH / palette.LOW)
    ticks = {f"{tick:g}": round(100 * math.log(tick / palette.LOW) / span) for tick in palette.ERROR_TICKS}
    environment.globals |= {"gradient": palette.error_gradient(), "ticks": ticks}
    return environment.get_template(name)


def render_page(
    accuracy: Accuracy, pictures: Mapping[str, ViewPictures], recipe: str, sheet: Sheet | None = None
) -> str:
    """`pictures` goes by view name. A view whose LUTs did not load has none."""
    return template("page.html").render(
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
