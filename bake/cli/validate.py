"""`bake validate` and `bake check`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bake.cli import console
from bake.cli.image_options import LayerOption
from bake.cli.options import BoxOption, DetailsOption, RangeOption
from bake.cli.pipeline_options import names_a_pipeline
from bake.errors import BakeError
from bake.shell import setting, typed
from bake.sources.request import Request

if TYPE_CHECKING:
    from bake.verify.results import Accuracy


def validate(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The folder that was built into.")] = Path(),
    images: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Plates to measure and show in the report. Or a path with {shot}."
        ),
    ] = None,
    space: Annotated[
        str | None,
        typer.Option("--input", metavar="SPACE", help="The plates' space. Default: by their tags."),
    ] = None,
    layer: LayerOption = None,
    baseline: Annotated[
        Path | None, typer.Option(metavar="OLD.json", help="An earlier accuracy.json: fail on a regression.")
    ] = None,
    reports: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Where to write the reports. Default: DIR/reports.")
    ] = None,
    details: DetailsOption = False,
) -> None:
    """Measure a build against the reference, and write DIR/reports. Exits 1 if it is not fit to ship.

    Example: bake validate /shows/demo/ocio --images plates
    """
    from bake.folder.manifest import CONFIG
    from bake.verify.validate import REPORTS
    from bake.verify.validate import validate as run

    reports = reports or folder / REPORTS
    with console.progress(lines=details) as report:
        accuracy = run(folder, images, baseline, report, reports, space=space, layer=layer)
    _print(accuracy, reports / "index.html", details)
    if accuracy.passed:
        how = setting("OCIO", str((folder / CONFIG).absolute()))
        console.out.print(f"To use the config, start Nuke or Blender after: {how}")
    raise typer.Exit(0 if accuracy.passed else 1)


@names_a_pipeline
def check(
    request: Request,
    lut: Annotated[Path, typer.Argument(help="Any LUT file that OpenColorIO or Resolve reads.")],
    tolerance: Annotated[
        float | None,
        typer.Option(metavar="T", help="The p99 ΔE ITP over which to exit 1. Default: by the LUT's size."),
    ] = None,
    json_file: Annotated[
        Path | None,
        typer.Option("--json", metavar="FILE", help="The page goes beside it. Default: reports/LUT.json."),
    ] = None,
    input_range: RangeOption = None,
    output_range: RangeOption = None,
    box: BoxOption = None,
    details: DetailsOption = False,
) -> None:
    """Measure any LUT against a view's reference, and name the mistake if it has a usual one.

    Example: bake check show.cube --input "ARRI LogC4" --target sdr
    """
    from bake.sources.by_name import for_lut
    from bake.verify.check import check as run

    request = replace(request, input_range=input_range, output_range=output_range, box=box)
    json_file = json_file or Path("reports", f"{lut.name}.json")
    try:
        pipeline = for_lut(request, measured=True)
    except BakeError as error:
        if not str(error).startswith("Give"):
            raise
        raise BakeError(
            f"{error} To find out what the LUT is, run: {typed('bake', 'inspect', str(lut))}"
        ) from error
    console.notes(pipeline.notes)
    accuracy = run(lut, pipeline, json_file=json_file, tolerance=tolerance)
    _print(accuracy, json_file.with_suffix(".html"), details)
    raise typer.Exit(0 if accuracy.passed else 1)


def _print(accuracy: "Accuracy", page: Path, details: bool) -> None:
    from bake.verify.report.terminal import text_report

    hint = "" if details else " (--details prints its figures)"
    console.out.print(f"{text_report(accuracy, details=details)}\nReport: {page}{hint}")
