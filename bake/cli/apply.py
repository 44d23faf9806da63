"""`bake apply`."""

import signal
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bake.cli import console
from bake.cli.console import err, out, progress
from bake.cli.image_options import CompressionOption, DepthOption, LayerOption
from bake.cli.pipeline_options import names_a_pipeline
from bake.errors import BakeError
from bake.names import counted, listed, printable
from bake.progress import silent
from bake.sources.request import Request

if TYPE_CHECKING:
    from bake.pictures.all_shots import Show
    from bake.pictures.apply import Outcome
    from bake.sources.pipeline import Pipeline

_LISTED_FAILURES = 50
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)  # Ctrl-C, and a render farm's way to say it


@names_a_pipeline
def apply(
    request: Request,
    source: Annotated[
        Path, typer.Argument(metavar="IN", help="An image, or a sequence with #### or %04d.", readable=False)
    ],
    output: Annotated[
        Path, typer.Argument(metavar="OUT", help="An .exr, .tif, .dpx, .png, .jpg or .hdr.", readable=False)
    ],
    exact: Annotated[bool, typer.Option("--exact", help="Use the reference, which needs no build.")] = False,
    layer: LayerOption = None,
    depth: DepthOption = None,
    compression: CompressionOption = None,
    frames: Annotated[
        str | None, typer.Option(help="Such as 1001-1100, 1001-1100x2 or 1,5,10-12. Default: all there are.")
    ] = None,
    skip_existing: Annotated[bool, typer.Option("--skip-existing", help="Leave finished frames.")] = False,
    all_shots: Annotated[
        bool,
        typer.Option(
            "--all-shots", help="Give each shot its own grade. IN and OUT have {shot} for its name."
        ),
    ] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, max=256, help="Cores to use. Default: all, up to 8.")
    ] = None,
) -> None:
    """Render an image or a sequence through a view: by default, one of configs/config.ocio.

    Example: bake apply plate.exr plate.png --display sRGB --view "SDR 100"

    Example: bake apply "plate.####.exr" "pq.####.exr" --target hdr1000 --frames 1001-1100

    Example: bake apply "plates/{shot}/{shot}.####.exr" "review/{shot}.####.png" --all-shots
    """
    from bake.formats.images.storage import Storage
    from bake.pictures.apply import Batch
    from bake.pictures.apply import apply as apply_frames
    from bake.plates.sequences import list_frames, spell_frames
    from bake.sources.all_shots import file_for
    from bake.sources.by_name import for_images
    from bake.sources.shot_choice import refuse_other_shots_plate

    def render(batches: "list[Batch]") -> "Outcome":
        try:
            with (
                progress()
                if len(batches) > 1 or len(batches[0].frames) > 1
                else nullcontext(silent) as report
            ):
                outcome = apply_frames(
                    batches,
                    layer=layer or None,
                    storage=Storage(depth, compression),
                    skip_existing=skip_existing,
                    jobs=jobs,
                    report=report,
                )
        except KeyboardInterrupt:
            err.print("Stopped. Every frame that was written is whole; --skip-existing carries on from here.")
            raise typer.Exit(130) from None
        _print_remarks(outcome)
        return outcome

    for number in _STOP_SIGNALS:
        signal.signal(number, _stop)
    # A farm's template cannot leave an option out, so it gives an empty one.
    request = replace(request, space=request.space or None)
    if all_shots:
        from bake.pictures.all_shots import find_show

        show = find_show(request, source, output, frames, exact=exact, keep_outputs=skip_existing)
        console.notes(show.shots.notes)
        _summarise(show, render(list(show.batches.values())), output, _title(show.shots.base, exact))
        return
    source, output = file_for(source, request.shot), file_for(output, request.shot)
    pairs, missing = list_frames(source, output, frames, keep_outputs=skip_existing)
    total = len(pairs) + len(missing)
    gaps = [f"{source} is missing frame{'s' * (len(missing) > 1)} {spell_frames(missing)}."] * bool(missing)
    if not pairs:
        raise BakeError(f"{gaps[0]} Check --frames.")
    pipeline = for_images(request, exact=exact)
    refuse_other_shots_plate(pipeline, source)
    title = _title(pipeline, exact)
    console.notes(pipeline.notes)
    if gaps and len(pairs) > 1:  # not only after the work
        err.print(f"warning: {gaps[0]}")
    outcome = render([Batch(pairs, lambda: pipeline)])
    failures = [outcome.failures[pair] for pair in pairs if pair in outcome.failures]
    if total == 1:
        if failures:
            raise BakeError(failures[0])
        done = f"Wrote {pairs[0].output}: {title}." if outcome.written else f"Kept {pairs[0].output}."
        out.print(done)
        return
    out.print(f"Wrote {outcome.written} of {total} frames to {output}{_kept(outcome)}: {title}.")
    if failures or gaps:
        raise _failed(f"{len(failures) + len(missing)} of {total} frames failed:", failures, gaps)


def _title(pipeline: "Pipeline", exact: bool) -> str:
    from bake.transforms.looks import with_space

    looks = "".join(f", after {with_space(look)}" for look in pipeline.looks if look.steps)
    return f"{pipeline.view.name} on {pipeline.view.display}{', exact' * exact}{looks}"


def _kept(outcome: "Outcome") -> str:
    return f", and kept {outcome.skipped} that were there" * bool(outcome.skipped)


def _failed(heading: str, failures: list[str], gaps: list[str]) -> BakeError:
    more = len(failures) - _LISTED_FAILURES
    return BakeError(
        "\n  ".join([heading, *failures[:_LISTED_FAILURES], *[f"and {more} more."] * (more > 0), *gaps])
    )


def _summarise(show: "Show", outcome: "Outcome", output: Path, title: str) -> None:
    for names, what in (
        (show.without_plates, "no plates"),
        (show.without_shots, "plates and no entry in the turnover, so nothing was written"),
    ):
        if names:
            some = printable(listed(names, _LISTED_FAILURES))
            err.print(f"warning: {counted(len(names), 'shot')} with {what}: {some}.")
    total = sum(len(batch.frames) for batch in show.batches.values())
    out.print(
        f"Wrote {outcome.written} of {total} frames, for {len(show.batches)} of {len(show.shots.names)} "
        f"shots, to {output}{_kept(outcome)}: {title}, with each shot's grade."
    )
    if failures := list(
        dict.fromkeys([*show.faults, *(text for _, text in sorted(outcome.failures.items()))])
    ):
        raise _failed("These were not written:", failures, [])


def _stop(*_: object) -> None:
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)  # a second one would interrupt the tidying up
    raise KeyboardInterrupt


def _print_remarks(outcome: "Outcome") -> None:
    for prefix, remarks in (("", outcome.notes), ("warning: ", outcome.warnings)):
        for remark, frames in remarks.items():
            some = f" [{len(frames)} of the frames, from {min(frames).source.name}]"
            err.print(prefix + remark + some * (len(frames) < outcome.written))
