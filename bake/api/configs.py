"""Building, downgrading, validating and packing configs. Each loads its machinery only when it runs."""

from pathlib import Path
from typing import NamedTuple

from bake.api.arguments import FilePath, check_lattice, one_of, optional_path
from bake.fit.quality import Quality
from bake.formats.profiles import PROFILE_NAMES, as_profile_name, profile_named


class Validation(NamedTuple):
    passed: bool
    problems: list[str]
    report: Path  # index.html, beside accuracy.json


class Downgraded(NamedTuple):
    config: Path
    passed: bool  # whether every bake is within tolerance of its source
    problems: list[str]
    warnings: list[str]
    changes: dict[str, list[str]]  # what was done, by colour space, look, view transform or display


def build_config(
    recipe: FilePath | None = None,
    out: FilePath = ".",
    *,
    quality: Quality | None = None,
    jobs: int | None = None,
    force: bool = False,
    base: FilePath | None = None,
    profile: str | None = None,
) -> Path:
    """Do what `bake build` does, and return the path of config.ocio."""
    from bake.build.builder import build
    from bake.recipe.load import given_keys, load_plan

    quality = one_of(quality, "quality", "draft", "final")
    profile = one_of(profile and as_profile_name(profile), "profile", *PROFILE_NAMES)
    plan = load_plan(optional_path(recipe), given_keys(str(base) if base else None, profile))
    return build(plan, Path(out), quality=quality, jobs=jobs, force=force).config


def validate_config(
    folder: FilePath = ".", *, images: FilePath | None = None, baseline: FilePath | None = None
) -> Validation:
    """Do what `bake validate` does."""
    from bake.verify.validate import REPORTS, validate

    result = validate(folder, images, baseline)
    return Validation(result.passed, list(result.problems), Path(folder) / REPORTS / "index.html")


def downgrade_config(
    config: FilePath,
    out: FilePath,
    *,
    profile: str = "2.1",
    quality: Quality = "final",
    size: int | None = None,
    jobs: int | None = None,
    force: bool = False,
) -> Downgraded:
    """Do what `bake downgrade` does. `config` is a file, or an ocio:// name."""
    from bake.build.downgrade import downgrade
    from bake.verify.downgraded import comparison_for, failures

    wanted = profile_named(one_of(as_profile_name(profile), "profile", *PROFILE_NAMES))
    if size is not None:
        check_lattice(size)
    quality = one_of(quality, "quality", "draft", "final")
    done = downgrade(
        str(config), Path(out), profile=wanted, quality=quality, size=size, jobs=jobs, force=force
    )
    assert done.build.downgrade
    comparison = comparison_for(done.build, wanted=("forward", "inverse"), loaded=done.source)
    problems = failures([*comparison.items(), *comparison.views()])
    changes = {change.label: change.deeds for change in done.changes if change.deeds}
    return Downgraded(done.build.config, not problems, problems, done.build.downgrade.warnings, changes)


def pack_config(out: FilePath, folder: FilePath = ".") -> list[str]:
    """Do what `bake pack` does, and return the names of the files in the archive."""
    from bake.build.pack import pack

    return pack(Path(out), Path(folder))
