"""`bake export` and `bake export-resolve`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bake.cli import console
from bake.cli.options import (
    AnywayOption,
    BoxOption,
    DetailsOption,
    HostOption,
    RangeOption,
    RecipeOption,
    SizeOption,
)
from bake.cli.pipeline_options import names_a_pipeline
from bake.errors import BakeError, ToleranceError
from bake.sources.request import Request

if TYPE_CHECKING:
    from bake.export.all_shots import Outcome

_MOST_LISTED = 5


@names_a_pipeline
def export(
    request: Request,
    out: Annotated[
        Path,
        typer.Argument(
            metavar="OUT", help="A .cube, .clf, .ctf, .dctl, .3dl, .csp, .spi3d, .vlt or .amf file."
        ),
    ],
    size: SizeOption = None,
    host: HostOption = None,
    input_range: RangeOption = None,
    output_range: RangeOption = None,
    box: BoxOption = None,
    all_shots: Annotated[
        bool, typer.Option("--all-shots", help="Write a file for each shot. OUT has {shot} for its name.")
    ] = False,
    force: AnywayOption = False,
    details: DetailsOption = False,
) -> None:
    """Write one fitted LUT from a colour space to a view, or back. It needs no build.

    Example: bake export onset.cube --input LogC4 --target sdr --for lutbox --box stretches
    """
    from bake.api.transforms import Transform
    from bake.export.all_shots import export_shots
    from bake.export.single_lut import Options
    from bake.sources.all_shots import Shots, file_for

    request = replace(request, input_range=input_range, output_range=output_range, box=box)
    if all_shots:
        shots = Shots(request)
        console.notes(shots.notes)
        with console.progress() as report:
            outcomes = export_shots(out, shots, Options(size, host, force=force), report)
        _summarise(out, outcomes, shots.notes)
        return
    out = file_for(out, request.shot)
    transform = Transform(request)
    console.notes(transform.notes)
    console.written(transform.write(out, size=size, host=host, force=force), transform.notes, details=details)


def _is_noted(warning: str, notes: Sequence[str]) -> bool:
    return warning in notes or f"warning: {warning}" in notes


def _summarise(pattern: Path, outcomes: "list[Outcome]", notes: Sequence[str]) -> None:
    warned: dict[str, list[str]] = {}
    for outcome in outcomes:
        for warning in outcome.warnings:
            if not _is_noted(warning, notes):
                warned.setdefault(warning, []).append(outcome.shot)
    for warning, shots in list(warned.items())[:_MOST_LISTED]:
        others = f" and {len(shots) - 1} more" * (len(shots) > 1)
        console.err.print(f"warning: {shots[0]}{others}: {warning}")
    if len(warned) > _MOST_LISTED:
        console.err.print(
            f"warning: and {len(warned) - _MOST_LISTED} more. Each file's header has its figures."
        )
    failures = [f"{outcome.shot}: {outcome.error}" for outcome in outcomes if outcome.error]
    written = sum(outcome.is_written for outcome in outcomes)
    console.out.print(f"{pattern}: {written} written, {len(outcomes) - written - len(failures)} unchanged")
    if failures:
        heading = f"{len(failures)} of {len(outcomes)} shots were not written, and any older files remain."
        is_over = all(isinstance(outcome.error, ToleranceError) for outcome in outcomes if outcome.error)
        raise (ToleranceError if is_over else BakeError)("\n".join([heading, *failures[:_MOST_LISTED]]))


def export_resolve(
    out: Annotated[
        Path, typer.Argument(metavar="DIR", help="Resolve's ACES Transforms folder, or any other.")
    ],
    display: Annotated[
        str | None, typer.Option("--display", help="Only the views on this display. Default: all.")
    ] = None,
    size: SizeOption = None,
    recipe: RecipeOption = None,
    force: AnywayOption = False,
) -> None:
    """Write each view as a DCTL in DIR/ODT, and its inverse in DIR/IDT.

    Example: bake export-resolve "ACES Transforms"
    """
    from bake.export.davinci_resolve import export_resolve as run
    from bake.export.single_lut import Options
    from bake.recipe.load import load_plan

    plan = load_plan(recipe)
    with console.progress() as report:
        written = run(out, plan, Options(size, "resolve", force=force), display=display, report=report)
    console.out.print(
        f"Wrote {len(written)} DCTLs, with their .cube tables, in {out / 'ODT'} and {out / 'IDT'}.\n"
        "Resolve finds both folders in its ACES Transforms folder when it starts."
    )
