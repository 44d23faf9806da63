"""`bake apply`."""

import signal
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bake.cli.console import err, out, progress
from bake.cli.options import DisplayOption, TargetOption, ViewOption
from bake.errors import BakeError
from bake.progress import silent

if TYPE_CHECKING:
    from bake.imaging.apply import Outcome

_LISTED_FAILURES = 50
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)  # Ctrl-C, and a render farm's way to say it


def register(app: typer.Typer, image: typer.Typer) -> None:
    app.command()(apply)


def apply(
    source: Annotated[
        Path, typer.Argument(metavar="IN", help="An image, or a sequence with #### or %04d.", readable=False)
    ],
    output: Annotated[
        Path, typer.Argument(metavar="OUT", help="An .exr, .tif, .dpx, .png, .jpg or .hdr.", readable=False)
    ],
    display: DisplayOption = None,
    view: ViewOption = None,
    target: TargetOption = None,
    space: Annotated[
        str | None,
        typer.Option(
            "--input", help="The space of IN. Default: from its tags. With --inverse, the space of OUT."
        ),
    ] = None,
    inverse: Annotated[
        bool, typer.Option("--inverse", help="From display code values to the scene.")
    ] = False,
    exact: Annotated[bool, typer.Option("--exact", help="Use the reference, which needs no build.")] = False,
    config: Annotated[
        str | None, typer.Option(metavar="FILE", help="Any OpenColorIO config. Default: configs/config.ocio.")
    ] = None,
    recipe: Annotated[
        Path | None, typer.Option(help="For --exact. Default: the build's recipe, else the built-in one.")
    ] = None,
    frames: Annotated[
        str | None, typer.Option(help="Such as 1001-1100, 1001-1100x2 or 1,5,10-12. Default: all there are.")
    ] = None,
    skip_existing: Annotated[bool, typer.Option("--skip-existing", help="Leave finished frames.")] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, max=256, help="Cores to use. Default: all, up to 8.")
    ] = None,
) -> None:
    """Render an image or a sequence through a view.

    Example: bake apply plate.exr plate.png --display sRGB --view "SDR 100"

    Example: bake apply 'plate.####.exr' 'pq.####.exr' --target hdr1000 --frames 1001-1100
    """
    from bake.imaging.apply import apply as apply_frames
    from bake.imaging.routes import choose_route
    from bake.imaging.sequences import list_frames

    for number in _STOP_SIGNALS:
        signal.signal(number, _stop)
    pairs = list_frames(source, output, frames)
    route = choose_route(display, view, target, exact=exact, config=config, recipe=recipe)
    try:
        with progress() if len(pairs) > 1 else nullcontext(silent) as report:
            outcome = apply_frames(
                pairs,
                route,
                space=space,
                inverse=inverse,
                skip_existing=skip_existing,
                jobs=jobs,
                report=report,
            )
    except KeyboardInterrupt:
        err.print("Stopped. Every frame that was written is whole; --skip-existing carries on from here.")
        raise typer.Exit(130) from None
    _print_remarks(outcome)
    failures = [outcome.failures[pair] for pair in pairs if pair in outcome.failures]
    if len(pairs) == 1:
        if failures:
            raise BakeError(failures[0])
        done = f"Wrote {pairs[0].output}: {route.title}." if outcome.written else f"Kept {pairs[0].output}."
        out.print(done)
        return
    skipped = f", and kept {outcome.skipped} that were there" * bool(outcome.skipped)
    out.print(f"Wrote {outcome.written} of {len(pairs)} frames to {output}{skipped}: {route.title}.")
    if failures:
        more = len(failures) - _LISTED_FAILURES
        lines = failures[:_LISTED_FAILURES] + [f"and {more} more."] * (more > 0)
        raise BakeError("\n  ".join([f"{len(failures)} of {len(pairs)} frames failed:", *lines]))


def _stop(*_: object) -> None:
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)  # a second one would interrupt the tidying up
    raise KeyboardInterrupt


def _print_remarks(outcome: "Outcome") -> None:
    for prefix, remarks in (("", outcome.notes), ("warning: ", outcome.warnings)):
        for remark, frames in remarks.items():
            some = f" [{len(frames)} of the frames, from {min(frames).source.name}]"
            err.print(prefix + remark + some * (len(frames) < outcome.written))
