"""`bake export` and `bake export-resolve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bake.cli import console
from bake.cli.options import DisplayOption, RecipeOption, TargetOption, ViewOption

if TYPE_CHECKING:
    from bake.recipe.plan import Plan

SizeOption = Annotated[
    int | None,
    typer.Option("--size", metavar="N", help="Points an axis. Default: 33 or 65, by format and host."),
]


def plan_for_view(recipe: Path | None, view: str | None) -> "Plan":
    """The recipe's plan, with the shots of a build in the current folder if `view` asks for one."""
    from bake.recipe.load import load_plan
    from bake.shots.store import read_shots

    plan = load_plan(recipe)
    return plan.with_shots(read_shots(Path())) if view and view.casefold().startswith("shot") else plan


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
        Literal["full", "legal"],
        typer.Option(case_sensitive=False, help="Of the values that go into the LUT. legal is 64 to 940."),
    ] = "full",
    output_range: Annotated[
        Literal["full", "legal"],
        typer.Option(case_sensitive=False, help="Of the values that come out of it."),
    ] = "full",
    recipe: RecipeOption = None,
) -> None:
    """Write one fitted LUT from a colour space to a view, or back. It needs no build.

    Example: bake export onset.cube --input LogC4 --target sdr --for lutbox
    """
    from bake.export.view_lut import export_view

    plan = plan_for_view(recipe, view)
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
        input_range=input_range,
        output_range=output_range,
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
