"""Measures a config that was rewritten for an older profile against its source."""

from collections.abc import Collection, Sequence

import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.folder.manifest import Build
from bake.ocio.config_io import copied, open_config
from bake.ocio.items import VIEW_TRANSFORM
from bake.ocio.official import studio
from bake.progress import Report
from bake.sources.look_choice import recipe_grade
from bake.verify.comparison import EXACT, MEASURES, Comparison
from bake.verify.report_plates import Plate
from bake.verify.results import ViewResult


def comparison_for(
    build: Build,
    plates: Sequence[Plate] = (),
    wanted: Collection[str] = MEASURES,
    loaded: ocio.Config | None = None,
) -> Comparison:
    """`loaded` is the source config, if that is open already."""
    assert build.downgrade
    source = build.downgrade.source
    if not source.startswith("ocio://") and not (build.folder / source).is_file():
        raise BakeError(
            f"{build.folder / source} is gone, and a downgraded config is measured against its source. "
            "Put it back, or run `bake downgrade` on it where it is now."
        )
    return Comparison(
        loaded or open_config(source if "://" in source else build.folder / source),
        open_config(build.config),
        str(build.config),
        wanted=wanted,
        plates=plates,
        sizes=build.downgrade.sizes,
        quality=build.quality,
    )


def failures(results: Sequence[ViewResult]) -> list[str]:
    return [f"{result.name}: {result.failures[0]}" for result in results if not result.passed]


def compare(build: Build, plates: Sequence[Plate], report: Report) -> tuple[list[ViewResult], list[str]]:
    """For `validate`: each of the source's views, each item that is baked or differs, and notes."""
    if build.downgrade:
        comparison, source = comparison_for(build, plates), build.downgrade.source
    else:
        source = str(build.plan.base or studio().getName())
        comparison = Comparison(
            _source_of(build),
            open_config(build.config),
            str(build.config),
            sizes=build.older,
            quality=build.quality,
        )
    views = comparison.views(report) if build.downgrade or build.plan.base else []
    others = comparison.items()
    if not (build.downgrade or build.plan.base):  # the official names are those of our own bakes
        others = [result for result in others if not result.name.startswith(VIEW_TRANSFORM)]
    # A view transform is seen through its views.
    listed = [r for r in others if not r.passed or (r.size and not r.name.startswith(VIEW_TRANSFORM))]
    exact = sum(result.passed and bool(result.measures) and not result.size for result in others)
    notes = [
        f"Measured against {source}, with no plain bake beside it. {exact} colour spaces, "
        f"looks and other transforms are within {EXACT} ΔE ITP of the source's.",
        *(build.downgrade.warnings if build.downgrade else ()),
    ]
    return [*views, *listed], notes


def _source_of(build: Build) -> ocio.Config:
    """Of a recipe's build: its base or the official config, with its looks."""
    plan = build.plan
    source = copied(plan.spaces.config if plan.base else studio())
    for spec in plan.recipe.look:
        space, ops = recipe_grade(plan, spec)
        if source.getColorSpace(space):
            source.addLook(ocio.Look(spec.name, space, ocio.GroupTransform(list(ops))))
    return source
