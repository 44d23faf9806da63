"""From any config to a build of it that an older OpenColorIO loads."""

import hashlib
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import PyOpenColorIO as ocio

from bake import limits
from bake.build.builder import refuse_variables, seen_from
from bake.build.installer import Installer
from bake.build.older import Older
from bake.config.older_profile import Change
from bake.fit.quality import Quality
from bake.folder.manifest import (
    CONFIG,
    MANIFEST,
    Build,
    BuildRecord,
    DowngradeRecord,
    file_hash,
    load_build,
)
from bake.folder.store import locked
from bake.formats.atomic import refuse_overwriting
from bake.formats.ocio_reader import ocio_warnings
from bake.formats.profiles import PROFILE, PROFILE_1, Profile, profile_name
from bake.names import printable
from bake.ocio.config_io import FAILURES, config_at, open_config, version_of
from bake.progress import Report, silent
from bake.version import __version__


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
    older = Older(config, name, profile, out, quality, size)
    done, bakes, title = older.done, older.bakes, printable(Path(name).name)
    inputs = sorted({*filter(None, [path]), *done.lut_files.read})
    with locked(out) as store:
        folder = Installer(store, jobs, force, report)
        if profile == PROFILE_1:  # its text holds numbers from the bakes
            folder.bake(bakes)
        assembled = older.finish({})
        text = f"# Downgraded from {title} by ocio-bake {__version__}.\n{assembled.text}"
        warnings = [*_ignored(path), *done.warnings, *assembled.notes, *_preview_warning(older.config)]
        record = BuildRecord(
            release=__version__,
            quality=quality,
            config=hashlib.sha256(text.encode()).hexdigest(),
            recipe={"name": (printable(config.getName()).strip() or title)[: limits.MAX_NAME_LENGTH]},
            inputs={seen_from(out, each): digest for each in inputs if (digest := file_hash(each))},
            views={view: job.key for view, job in bakes.items()},
            extras=sorted(assembled.files),
            downgrade=DowngradeRecord(
                source=source if path is None else seen_from(out, path),
                profile=profile_name(profile),
                sizes=older.sizes,
                warnings=list(dict.fromkeys(warnings)),
            ),
        )
        spared = None if keep_old else [*inputs, *done.lut_files.live]
        folder.install(record, replace(assembled, text=text), bakes, spared)
        built = load_build(out)
    cached = older.cached | {
        lut for job in bakes.values() if job.key not in folder.baked for lut in job.names
    }
    rebaked = frozenset(view for view, job in bakes.items() if job.key in folder.baked)
    versions = version_of(config), version_of(older.config)
    return Downgraded(replace(built, rebaked=rebaked), done.changes, versions, config, cached)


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
