"""`bake export` and `bake export-resolve`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from bake.cli import console
from bake.cli.options import DisplayOption, RecipeOption, TargetOption, ViewOption


class _Range(StrEnum):
    full = "full"
    legal = "legal"


SizeOption = Annotated[
    int | None,
    typer.Option("--size", metavar="N", help="Points an axis. Default: 33 or 65, by format and host."),
]


def export(
    out: Annotated[
        Path, typer.Argument(metavar="OUT", help="A .cube, .clf, .dctl, .3dl, .csp or .spi3d file.")
    ],
    space: Annotated[
        str,
        typer.Option("--input", metavar="SPACE", help="The scene colour space. With --inverse, the output."),
    ],
    display: DisplayOption = None,
    view: ViewOption = None,
    target: TargetOption = None,
    inverse: Annotated[bool, typer.Option("--inverse", help="Go from the display back to SPACE.")] = False,
    look: Annotated[
        list[str] | None,
        typer.Option(
            "--look", metavar="NAME|FILE", help="A look, CDL or LUT before the view. Repeat for more."
        ),
    ] = None,
    size: SizeOption = None,
    host: Annotated[
        str | None, typer.Option("--for", metavar="HOST", help="resolve, nuke, ffmpeg or lutbox.")
    ] = None,
    input_range: Annotated[
        _Range,
        typer.Option(case_sensitive=False, help="Of the values that go into the LUT. legal is 64 to 940."),
    ] = _Range.full,
    output_range: Annotated[
        _Range, typer.Option(case_sensitive=False, help="Of the values that come out of it.")
    ] = _Range.full,
    recipe: RecipeOption = None,
) -> None:
    """Write one fitted LUT from a colour space to a view, or back. It needs no build.

    Example: bake export onset.cube --input LogC4 --target sdr --for lutbox
    """
    from bake.export.view_lut import export_view
    from bake.recipe.load import load_plan
    from bake.shots.store import read_shots

    plan = load_plan(recipe)
    if view and view.casefold().startswith("shot"):
        plan = plan.with_shots(read_shots(Path()))
    screen, shown = plan.select(display, view, target)
    description = export_view(
        out,
        plan,
        space,
        screen,
        shown,
        inverse=inverse,
        looks=look or (),
        size=size,
        host=host,
        input_range="legal" if input_range is _Range.legal else "full",
        output_range="legal" if output_range is _Range.legal else "full",
    )
    if shown.rendering.caveat:
        console.err.print(f"warning: {shown.rendering.caveat}")
    console.out.print("\n".join([f"Wrote {out}", *description]))


def export_resolve(
    out: Annotated[
        Path, typer.Argument(metavar="DIR", help="Resolve's ACES Transforms folder, or any other.")
    ],
    display: Annotated[
        str | None, typer.Option("--display", help="Only the views on this display. Default: all.")
    ] = None,
    size: SizeOption = None,
    recipe: RecipeOption = None,
) -> None:
    """Write each view as a DCTL in DIR/ODT, and its inverse in DIR/IDT.

    Example: bake export-resolve "ACES Transforms"
    """
    from bake.export.resolve import export_resolve as run
    from bake.recipe.load import load_plan

    plan = load_plan(recipe)
    with console.progress() as report:
        written = run(out, plan, display=display, size=size, report=report)
    console.out.print(
        f"Wrote {len(written)} DCTLs, with their .cube tables, in {out / 'ODT'} and {out / 'IDT'}.\n"
        "Resolve finds both folders in its ACES Transforms folder when it starts."
    )


def register(app: typer.Typer, image: typer.Typer) -> None:
    app.command()(export)
    app.command("export-resolve")(export_resolve)
