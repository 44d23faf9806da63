"""From a recipe to files: `configs/config.ocio`, and the LUTs that it uses in `luts/`."""

import hashlib
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import PyOpenColorIO as ocio

from bake.build.installer import Installer, distinct
from bake.build.jobs import Job
from bake.build.older import Older, staged
from bake.config.assemble import Assembled, assemble
from bake.errors import BakeError
from bake.fit.quality import Quality
from bake.folder.manifest import (
    CONFIG,
    LUTS,
    MANIFEST,
    Build,
    BuildRecord,
    describe_build,
    file_hash,
)
from bake.folder.shots import read_shots
from bake.folder.store import locked
from bake.formats.atomic import refuse_overwriting
from bake.formats.profiles import Profile, profile_name, profile_named
from bake.names import listed
from bake.ocio.config_io import undisturbed
from bake.progress import Report, silent
from bake.recipe.plan import Plan
from bake.version import __version__


def build(
    plan: Plan,
    out: Path,
    *,
    quality: Quality | None = None,
    jobs: int | None = None,
    force: bool = False,
    keep_old: bool = False,
    report: Report = silent,
) -> Build:
    """Bake the views that `out` lacks, `jobs` at a time, and replace its config.

    The shots stored in `out` are among them. `force` replaces a config that was written or edited by hand.
    `keep_old` leaves superseded LUTs in place.
    """
    out = Path(out)
    refuse_variables(out)
    quality = quality or plan.recipe.quality
    inputs = plan.files
    for output in (CONFIG, MANIFEST):
        refuse_overwriting(out / output, inputs)
    work = _prepare(plan.with_shots(read_shots(out)), out, quality)  # bad input is refused before any writing
    with locked(out) as store:
        if (shots := read_shots(out)) != work.plan.shots:  # one came while this build waited its turn
            work = _prepare(plan.with_shots(shots), out, quality)
        folder, record, assembled = Installer(store, jobs, force, report), work.record, work.assembled
        if profile := _older_profile(plan, assembled):
            folder.bake(work.bakes)
            record, assembled = _for_profile(work, profile, folder)
        folder.install(record, assembled, work.bakes, None if keep_old else inputs)
    rebaked = frozenset(name for name, job in work.bakes.items() if job.key in folder.baked)
    built = describe_build(out, store.manifest, record, work.plan)
    return replace(built, rebaked=rebaked, notes=assembled.notes)


class _Work(NamedTuple):
    plan: Plan
    bakes: dict[str, Job]  # by view name
    assembled: Assembled
    record: BuildRecord


def _prepare(plan: Plan, out: Path, quality: Quality) -> _Work:
    bakes = {view.name: Job(view, quality, view.spec.size or plan.recipe.size) for view in plan.views}
    for job in distinct(bakes):
        if not os.path.exists(out / LUTS / job.names[0]):  # noqa: PTH110 (Path.exists can raise)
            _ = job.view.rendering  # raises for impossible settings
    inputs = plan.inputs | (plan.grades.files if plan.grades else {})
    with plan.origin.blaming():
        assembled = assemble(plan, {name: job.names for name, job in bakes.items()}, quality)
    record = BuildRecord(
        release=__version__,
        quality=quality,
        config=hashlib.sha256(assembled.text.encode()).hexdigest(),
        recipe=plan.recipe.as_written(),
        recipe_file=None if plan.source is None else seen_from(out, plan.source),
        recipe_folder=seen_from(out, plan.folder) if plan.source or inputs else ".",
        given=dict(plan.origin.given),
        inputs={name: digest for name, path in inputs.items() if (digest := file_hash(path))},
        shots=plan.shots,
        sdr_shots=False,
        views={name: job.key for name, job in bakes.items()},
        variables={view.name: used for view in plan.views if (used := view.spec.variables(view.folder))},
        extras=sorted(assembled.files),
    )
    return _Work(plan, bakes, assembled, record)


def _older_profile(plan: Plan, assembled: Assembled) -> Profile | None:
    """The one that is asked for, if the config is of a newer one."""
    wanted = profile_named(plan.recipe.profile) if plan.recipe.profile else None
    return wanted if wanted and wanted < assembled.profile else None


def _for_profile(work: _Work, profile: Profile, folder: Installer) -> tuple[BuildRecord, Assembled]:
    """Its views' LUTs must be in the folder."""
    out, files, name = folder.store.folder, work.assembled.files, str(work.plan.base or "The config")
    views = {lut for job in work.bakes.values() for lut in job.names}
    with undisturbed():
        modern = ocio.Config.CreateFromStream(work.assembled.text)
    with staged(modern, files, out) as (source, staging):
        older = Older(source, name, profile, out, work.record.quality, kept=views | files.keys())
    folder.bake(older.bakes)  # a base's own ACES 2 views
    result = older.finish(files, staging)
    baked = [change.label for change in older.done.changes if change.luts]
    about = f"Profile {profile_name(profile)} has no exact form for {listed(baked)}"
    notes = [f"{about}. `bake validate` measures what is baked in its place."]
    notes = [*work.assembled.notes, *notes * bool(baked), *older.done.warnings, *result.notes]
    extras = sorted({*result.files, *(lut for job in older.bakes.values() for lut in job.names)} - views)
    changed = {
        "config": hashlib.sha256(result.text.encode()).hexdigest(),
        "extras": extras,
        "older": older.sizes,
    }
    return work.record.model_copy(update=changed), replace(result, notes=tuple(dict.fromkeys(notes)))


def refuse_variables(out: Path) -> None:
    """OpenColorIO finds no LUT whose full path still looks as if it held a variable."""
    path = os.path.abspath(out)  # noqa: PTH100 (as a host will see it: without `..`, but through links)
    if "$" in path or path.count("%") > 1:
        raise BakeError(
            f"OpenColorIO cannot load LUTs from {path}, because it reads $NAME and %NAME% in a path as "
            "variables. Give --out a folder with no $, and at most one %, in its full path."
        )


def seen_from(out: Path, path: Path) -> str:
    """A path for the manifest: from `out`, unless it was given in full and does not move with `out`."""
    target, start = Path(os.path.realpath(path.parent), path.name), Path(os.path.realpath(out))
    if target.is_relative_to(start) or not path.is_absolute():
        with suppress(ValueError):  # Windows has no relative path to another drive
            target = Path(os.path.relpath(target, start))
    return os.fsencode(target.as_posix()).decode(errors="replace")  # JSON holds only Unicode
