"""`bake validate` and `bake check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bake.cli import console
from bake.cli.export import plan_for_view
from bake.cli.options import DisplayOption, RecipeOption, TargetOption, ViewOption

if TYPE_CHECKING:
    from bake.accuracy.results import Accuracy


RangeOption = Annotated[
    Literal["full", "legal"] | None,
    typer.Option(case_sensitive=False, help="Default: full, unless Resolve's tag says legal."),
]


def validate(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The folder that was built into.")] = Path(),
    images: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Plates to measure and show in the report.")
    ] = None,
    baseline: Annotated[
        Path | None, typer.Option(metavar="OLD.json", help="An earlier accuracy.json: fail on a regression.")
    ] = None,
) -> None:
    """Measure a build against the reference, and write DIR/reports. Exits 1 if it is not fit to ship.

    Example: bake validate /shows/demo/ocio --images plates
    """
    from bake.validate import REPORTS
    from bake.validate import validate as run

    with console.progress() as report:
        accuracy = run(folder, images, baseline, report)
    _finish(accuracy, folder / REPORTS / "index.html")


def check(
    lut: Annotated[Path, typer.Argument(help="Any LUT file that OpenColorIO or Resolve reads.")],
    space: Annotated[str, typer.Option("--input", metavar="SPACE", help="The space that the LUT takes.")],
    display: DisplayOption = None,
    view: ViewOption = None,
    target: TargetOption = None,
    tolerance: Annotated[float, typer.Option(metavar="T", help="The p99 ΔE ITP over which to exit 1.")] = 1.0,
    json_file: Annotated[
        Path | None,
        typer.Option("--json", metavar="FILE", help="The page goes beside it. Default: reports/LUT.json."),
    ] = None,
    inverse: Annotated[
        bool, typer.Option("--inverse", help="The LUT goes from the display to SPACE.")
    ] = False,
    look: Annotated[
        list[str] | None, typer.Option(metavar="NAME|FILE", help="A look that the LUT includes.")
    ] = None,
    input_range: RangeOption = None,
    output_range: RangeOption = None,
    recipe: RecipeOption = None,
) -> None:
    """Measure anybody's LUT against a view's reference, and name the mistake if it has a usual one.

    Example: bake check show.cube --input "ARRI LogC4" --target sdr
    """
    from bake.check import check as run

    plan = plan_for_view(recipe, view)
    json_file = json_file or Path("reports", f"{lut.name}.json")
    accuracy = run(
        lut,
        space,
        plan,
        *plan.select(display, view, target),
        json_file=json_file,
        tolerance=tolerance,
        inverse=inverse,
        looks=tuple(look or ()),
        input_range=input_range,
        output_range=output_range,
    )
    _finish(accuracy, json_file.with_suffix(".html"))


def _finish(accuracy: "Accuracy", page: Path) -> None:
    from bake.accuracy.report.table import text_report

    console.out.print(f"{text_report(accuracy)}\nReport: {page}")
    raise typer.Exit(0 if accuracy.passed else 1)


def register(app: typer.Typer, image: typer.Typer) -> None:
    app.command()(validate)
    app.command()(check)
