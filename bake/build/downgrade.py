"""From any config to a build of it that an older OpenColorIO loads."""

import hashlib
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import PyOpenColorIO as ocio

from bake import limits
from bake.build.builder import install, refuse_variables, seen_from
from bake.build.jobs import Job
from bake.compile.baker import UNBOUNDED_SIZE
from bake.config.assemble import Assembled
from bake.config.older_profile import Change, Downgrade
from bake.fit.quality import Quality
from bake.folder.manifest import (
    CONFIG,
    LUTS,
    MANIFEST,
    Build,
    BuildRecord,
    DamagedManifestError,
    DowngradeRecord,
    file_hash,
    load_build,
    read_manifest,
)
from bake.folder.store import locked
from bake.formats.atomic import refuse_overwriting
from bake.formats.ocio_reader import ocio_warnings
from bake.formats.targets import PROFILE, Profile
from bake.names import printable
from bake.ocio.config_io import FAILURES, config_at, open_config, serialized, version_of
from bake.progress import Report, silent
from bake.recipe.plan import View
from bake.version import __version__

_VIEW_SIZE = 65


class Downgraded(NamedTuple):
    build: Build
    changes: list[Change]
    versions: tuple[Profile, Profile]  # the source's and the result's
    source: ocio.Config
    cached: set[str]  # the baked LUTs that the folder already had


def downgrade(
    source: str,
    out: Path,
    *,
    profile: Profile = PROFILE,
    quality: Quality = "final",
    size: int | None = None,
    jobs: int | None = None,
    force: bool = False,
    keep_old: bool = False,
    report: Report = silent,
) -> Downgraded:
    """`source` is a config's file or folder, or an ocio:// name. The rest is as for `build`."""
    refuse_variables(out)
    path = None if source.startswith("ocio://") else Path(config_at(source))
    for output in (CONFIG, MANIFEST):
        refuse_overwriting(out / output, filter(None, [path]))
    config, name = open_config(path or source), str(path or source)
    bakes: dict[str, Job] = {}
    cached: set[str] = set()

    def luts(view: View) -> tuple[str, str]:
        return bakes.setdefault(view.name, Job(view, quality, size or _VIEW_SIZE)).names

    def stored(lut: str) -> bytes | None:
        if (content := _intact(out, lut)) is not None:
            cached.add(lut)
        return content

    step_size = size or UNBOUNDED_SIZE
    done = Downgrade(config, name, profile, luts, size=step_size, quality=quality, stored=stored)
    sizes = {lut: step_size for change in done.changes for lut in change.luts}
    sizes |= {lut: job.size for job in bakes.values() for lut in job.names}
    title = printable(Path(name).name)
    text = f"# Downgraded from {title} by ocio-bake {__version__}.\n{serialized(done.config)}"
    inputs = sorted({*filter(None, [path]), *done.lut_files.read})
    warnings = [*_ignored(path), *done.warnings, *_preview_warning(done.config)]
    record = BuildRecord(
        release=__version__,
        quality=quality,
        config=hashlib.sha256(text.encode()).hexdigest(),
        recipe={"name": (printable(config.getName()).strip() or title)[: limits.MAX_NAME_LENGTH]},
        inputs={seen_from(out, each): digest for each in inputs if (digest := file_hash(each))},
        views={view: job.key for view, job in bakes.items()},
        extras=sorted(done.files),
        downgrade=DowngradeRecord(
            source=source if path is None else seen_from(out, path),
            profile="{}.{}".format(*profile),
            sizes=sizes,
            warnings=list(dict.fromkeys(warnings)),
        ),
    )
    spared, assembled = [*inputs, *done.lut_files.live], Assembled(text, done.files)
    with locked(out) as store:
        keys = install(store, record, assembled, bakes, spared, jobs, force, keep_old, report)
        built = load_build(out)
    cached |= {lut for job in bakes.values() if job.key not in keys for lut in job.names}
    rebaked = frozenset(view for view, job in bakes.items() if job.key in keys)
    versions = version_of(config), version_of(done.config)
    return Downgraded(replace(built, rebaked=rebaked), done.changes, versions, config, cached)


def _intact(out: Path, lut: str) -> bytes | None:
    try:
        wanted, content = read_manifest(out).files.get(lut), (out / LUTS / lut).read_bytes()
    except (OSError, DamagedManifestError):
        return None
    return content if hashlib.sha256(content).hexdigest() == wanted else None


def _ignored(path: Path | None) -> list[str]:
    """What OpenColorIO skips as it reads a config cannot reach the copy."""
    with ocio_warnings() as remarks, suppress(*FAILURES):
        if path is not None:
            ocio.Config.CreateFromFile(str(path.absolute()))
    lines = (" ".join(remark.partition("]:")[2].split()) for remark in remarks)
    return [f"OpenColorIO ignores this, so it is left out: {line}" for line in lines if "nknown key" in line]


def _preview_warning(config: ocio.Config) -> list[str]:
    if re.search(r"style: (ACES2_|ACES-OUTPUT .*_2\.0\b)", config.serialize()):
        return ["ACES 2.0 is kept as it is. It needs OpenColorIO 2.4.2: earlier 2.4 releases had a preview."]
    return []
