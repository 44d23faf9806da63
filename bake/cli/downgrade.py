"""`bake downgrade`."""

import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bake import limits
from bake.cli import console
from bake.cli.options import DetailsOption, ForceOption, JobsOption, KeepOldOption
from bake.fit.quality import Quality
from bake.formats.profiles import ProfileName, profile_name, profile_named
from bake.names import counted, first_lines, listed, printable

if TYPE_CHECKING:
    from bake.build.downgrade import Downgraded
    from bake.verify.results import ViewResult

_MOST, _WIDTH = 6, 300  # of warnings and of failures, without --details


def downgrade(
    config: Annotated[str, typer.Argument(help="A .ocio or .ocioz file, or an ocio:// name.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for configs/ and luts/.")],
    profile: Annotated[ProfileName, typer.Option(help="The oldest OpenColorIO that must load it.")] = "2.1",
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
    details: DetailsOption = False,
) -> None:
    """Rewrite any config so that an older OpenColorIO loads it. Exits 1 if a bake is over tolerance.

    Example: bake downgrade ocio://studio-config-latest --out old-hosts
    """
    from bake.build.downgrade import downgrade as run
    from bake.verify.downgraded import comparison_for, failures

    with console.progress(lines=details) as report:
        done = run(
            config,
            out,
            profile=profile_named(profile),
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
    old, new = map(profile_name, done.versions)
    account = _account(done, views, items) if details else _summary(done, views)
    console.out.print("\n".join(map(printable, [f"{config}: profile {old} to {new}.", *account])))
    assert done.build.downgrade
    failed = failures([*items, *views])
    for line in _first([f"warning: {each}" for each in done.build.downgrade.warnings], details):
        console.err.print(line)
    for line in _first([f"FAIL: {each}" for each in failed], details):
        console.out.print(line)
    console.out.print(f"Config: {done.build.config.absolute()}")
    if failed:
        fix = "--quality final" if quality == "draft" else f"--size {limits.MAX_LATTICE}"
        is_baked = any(result.size and not result.passed for result in (*items, *views))
        more = f" Try {fix}." * (is_baked and (size != limits.MAX_LATTICE or quality == "draft"))
        console.out.print(
            f"FAIL: The copy is written, with {counted(len(failed), 'part')} over tolerance.{more}"
        )
    else:
        console.out.print(
            f"PASS: The copy is for OpenColorIO {profile} and later, and within tolerance of its source."
        )
    raise typer.Exit(1 if failed else 0)


def _first(lines: list[str], details: bool) -> list[str]:
    if details:
        return list(map(printable, lines))
    shown = first_lines(lines, _MOST, "--details")
    return [textwrap.shorten(printable(line), _WIDTH, placeholder="...") for line in shown]


def _summary(done: "Downgraded", views: Sequence["ViewResult"]) -> Iterator[str]:
    from bake.config.old_hosts import MADE_ACTIVE

    baked = [change.label for change in done.changes if change.luts]
    rewritten = sum(change.rewritten and not change.luts for change in done.changes)
    kept = len({change.label for change in done.changes}) - rewritten - len(baked)
    yield f"Of its spaces, looks and transforms, {kept:,} are kept and {rewritten:,} rewritten exactly."
    if baked:
        yield f"Baked both ways, at {done.build.quality} quality: {listed(baked, 2)}."
    if shown := sum(MADE_ACTIVE in change.deeds for change in done.changes):
        yield f"{counted(shown, 'inactive colour space')} {MADE_ACTIVE}, which needs those that views end in."
    errors = [(m.value, view.name) for view in views for m in view.measures if m.name == "forward"]
    if errors:
        yield 'The view furthest from its source is "{1}", by {0:.2f} ΔE ITP at p99.'.format(*max(errors))
    yield "--details lists each change and its error."


def _account(
    done: "Downgraded", views: Sequence["ViewResult"], items: Sequence["ViewResult"]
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
    yield "Figures are ΔE ITP from the source at p99, forward / inverse."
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
