"""`bake downgrade`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bake import limits
from bake.cli import console
from bake.cli.options import ForceOption, JobsOption, KeepOldOption
from bake.fit.quality import Quality
from bake.names import printable

if TYPE_CHECKING:
    from bake.build.downgrade import Downgraded
    from bake.verify.results import ViewResult


def downgrade(
    config: Annotated[str, typer.Argument(help="A .ocio or .ocioz file, or an ocio:// name.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for configs/ and luts/.")],
    profile: Annotated[
        Literal["2.1", "2.2", "2.3", "2.4"], typer.Option(help="The oldest OpenColorIO that must load it.")
    ] = "2.1",
    quality: Annotated[
        Quality, typer.Option(case_sensitive=False, help="draft samples; final fits.")
    ] = "final",
    size: Annotated[
        int | None,
        typer.Option(
            min=limits.MIN_LATTICE,
            max=limits.MAX_LATTICE,
            metavar="N",
            help="Points an axis of what is baked. Default: 65 for ACES 2.0, and 81 for the rest.",
        ),
    ] = None,
    jobs: JobsOption = None,
    force: ForceOption = False,
    keep_old: KeepOldOption = False,
) -> None:
    """Rewrite any config so that an older OpenColorIO loads it. Exits 1 if a bake is over tolerance.

    Example: bake downgrade ocio://studio-config-latest --out old-hosts
    """
    from bake.build.downgrade import downgrade as run
    from bake.verify.downgraded import comparison_for, failures

    with console.progress() as report:
        done = run(
            config,
            out,
            profile=(2, int(profile[-1])),
            quality=quality,
            size=size,
            jobs=jobs,
            force=force,
            keep_old=keep_old,
            report=report,
        )
    comparison = comparison_for(done.build, wanted=("forward", "inverse"), loaded=done.source)
    with console.progress(lines=False) as report:
        views, items = comparison.views(report), comparison.items()
    console.out.print("\n".join(map(printable, _account(config, done, views, items))))
    assert done.build.downgrade
    for warning in done.build.downgrade.warnings:
        console.err.print(f"warning: {printable(warning)}")
    failed = failures([*items, *views])
    for failure in failed:
        console.out.print(f"FAIL: {printable(failure)}")
    console.out.print(f"Config: {done.build.config.absolute()}")
    raise typer.Exit(1 if failed else 0)


def _account(
    name: str, done: "Downgraded", views: Sequence["ViewResult"], items: Sequence["ViewResult"]
) -> Iterator[str]:
    assert done.build.downgrade
    measured, sizes = {result.name: result for result in items}, done.build.downgrade.sizes
    baked = f"Baked both ways, at {done.build.quality} quality"
    sections: dict[str, list[tuple[str, str, str]]] = {"Kept": [], "Rewritten exactly": [], baked: []}
    for change in done.changes:
        deeds = change.deeds
        if change.luts:
            state = "up to date" if done.cached.issuperset(change.luts) else "baked"
            deeds = [f"{sizes[change.luts[0]]} points, {state}", *deeds]
        title = baked if change.luts else "Rewritten exactly" if change.rewritten else "Kept"
        sections[title].append((change.label, _errors(measured.get(change.label)), "; ".join(deeds)))
    sections["Views, each on its worst display"] = [
        (v.name, _errors(v), v.description.lower()) for v in views
    ]
    old, new = ("{}.{}".format(*version) for version in done.versions)
    yield f"{name}: profile {old} to {new}. Figures are ΔE ITP from the source at p99, forward / inverse."
    for title, rows in sections.items():
        width = max((len(row[0]) for row in rows), default=0)
        yield from ("", title) if rows else ()
        yield from (f"  {label:{width}}  {errors:11}  {deeds}".rstrip() for label, errors, deeds in rows)
    yield ""


def _errors(result: "ViewResult | None") -> str:
    if result is None:
        return ""
    each = ([m.value for m in result.measures if m.name == name] for name in ("forward", "inverse"))
    return " / ".join(f"{max(values):.2f}" if values else "-" for values in each)
