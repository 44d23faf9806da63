"""The record of a finished build, which lets later commands find its recipe and check its files."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from bake import limits
from bake.errors import BakeError
from bake.fit.quality import Quality
from bake.folder.shots import SHOTS, read_shots, shot_file
from bake.formats.text import read_text
from bake.grades.files import changes
from bake.recipe.load import load_plan, plan_from
from bake.recipe.messages import Origin
from bake.recipe.plan import Plan
from bake.recipe.shot import Shot
from bake.shell import typed

CONFIG = Path("configs", "config.ocio")
MANIFEST = Path("configs", "bake-manifest.json")
LUTS = Path("luts")

# A bare name, so that no manifest can lead a build to remove a file outside luts/.
_FileName = Annotated[str, Field(pattern=r"^[^./\\:\x00][^/\\:\x00]*$")]


class BakeRecord(BaseModel):
    size: int
    forward: _FileName
    inverse: _FileName
    caveat: str | None = None


class DowngradeRecord(BaseModel):
    """Of a build by `bake downgrade`, which is measured against its source and has no views of a recipe."""

    source: str  # a path from the build's folder, or an ocio:// name
    profile: str
    sizes: dict[_FileName, int] = {}  # of each LUT that was baked
    warnings: list[str] = []


class BuildRecord(BaseModel):
    release: str
    quality: Quality
    config: str  # the hash of config.ocio
    recipe: dict[str, Any]
    recipe_file: str | None = None  # this and the next start at the build's folder
    recipe_folder: str = "."
    given: dict[str, str] = {}  # the recipe's keys that the command line gave
    inputs: dict[str, str] = {}  # the hash of each file that the recipe names
    shots: dict[str, Shot] = {}
    sdr_shots: bool = True  # as in the first release, whose shots were all 100-nit Rec.709
    views: dict[str, str]  # view name to cache key
    variables: dict[str, dict[str, str]] = {}  # by view name: the context variables that were baked in
    extras: list[_FileName] = []  # what else the config needs in luts/
    downgrade: DowngradeRecord | None = None
    older: dict[_FileName, int] | None = None  # if it was rewritten for a profile: the sizes of those bakes


class Manifest(BaseModel):
    """While config.ocio is being replaced, `builds` holds the new build and then the old one."""

    version: Literal[1] = 1
    builds: list[BuildRecord] = []
    bakes: dict[str, BakeRecord] = {}  # by cache key
    files: dict[_FileName, str] = {}  # the hash of every file that a build has written in luts/

    def describing(self, config_hash: str | None) -> BuildRecord | None:
        return next((record for record in self.builds if record.config == config_hash), None)

    def needs(self, record: BuildRecord) -> list[str]:
        """The files in luts/ that a build's config uses."""
        bakes = [self.bakes[key] for key in dict.fromkeys(record.views.values())]
        return [name for bake in bakes for name in (bake.forward, bake.inverse)] + record.extras


class DamagedManifestError(BakeError):
    """A build starts afresh after this one, unlike after a manifest from a later release."""


@dataclass(frozen=True)
class LutFile:
    path: Path
    sha256: str


@dataclass(frozen=True)
class BuiltView:
    size: int
    forward: LutFile
    inverse: LutFile
    caveat: str | None = None


@dataclass(frozen=True)
class Build:
    folder: Path
    config: Path
    plan: Plan
    quality: Quality
    views: dict[str, BuiltView]  # by view name
    version: str  # of the release that built it
    config_sha256: str = ""
    extras: tuple[LutFile, ...] = ()  # what the config needs in luts/ besides the views' LUTs
    inputs: dict[str, str] = field(default_factory=dict)  # hashes of the files that the recipe names
    rebaked: frozenset[str] = frozenset()  # the views that were not in the cache; set only by `build`
    notes: tuple[str, ...] = ()  # on a base config and baked looks; set only by `build`
    downgrade: DowngradeRecord | None = None
    older: dict[str, int] | None = None

    @property
    def luts(self) -> list[LutFile]:
        """Each file in luts/ that the config needs, once."""
        baked = (lut for view in self.views.values() for lut in (view.forward, view.inverse))
        return list(dict.fromkeys([*baked, *self.extras]))


def file_hash(path: Path) -> str | None:
    """SHA-256, or None where there is no such file."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise BakeError(
            f"Cannot read {path}: {error.strerror}. Check what it is, and who may read it."
        ) from error


def read_manifest(folder: Path) -> Manifest:
    """The folder's manifest, which is empty before the first build."""
    path = folder / MANIFEST
    if not path.exists():
        return Manifest()
    try:
        data = json.loads(read_text(path, limits.MAX_MANIFEST_BYTES))
        if (version := data["version"]) <= 1:
            manifest = Manifest.model_validate(data)
            if all(name in manifest.files for record in manifest.builds for name in manifest.needs(record)):
                return manifest
            raise KeyError("a build needs a file that has no hash")
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        if isinstance(error.__cause__, OSError):
            raise
        raise DamagedManifestError(f"{path} is damaged. Run `bake build` again.") from error
    raise BakeError(f"{path} is version {version}, from a later release. Upgrade ocio-bake.")


def load_build(folder: Path) -> Build:
    """The build whose config is in `folder`. The recipe's file is not needed."""
    config_hash, manifest = file_hash(folder / CONFIG), read_manifest(folder)
    if not manifest.builds:
        inside = Path(os.path.abspath(folder))  # noqa: PTH100 (without `..`)
        for above in inside.parents[:2]:  # configs/, luts/ or config.ocio was named
            if (
                inside in (above / CONFIG, above / CONFIG.parent, above / LUTS)
                and (above / MANIFEST).exists()
            ):
                raise BakeError(f"{folder} is only part of a build. Name the build's folder: {above}")
        raise BakeError(
            f"{folder.absolute()} holds no finished build: {MANIFEST.as_posix()} is missing or lists none. "
            "Run `bake build`, or name the folder that was given to its --out."
        )
    record = manifest.describing(config_hash) or manifest.builds[0]
    recipe_file = None if record.recipe_file is None else folder / record.recipe_file
    plan = plan_from(
        Origin(str(folder / MANIFEST), record.recipe, given=record.given),
        folder / record.recipe_folder,
        recipe_file,
    ).with_shots(record.shots, sdr_shots=record.sdr_shots)
    if record.downgrade:
        plan.inputs = {name: folder / name for name in record.inputs}
    elif {view.name for view in plan.views} != set(record.views):
        raise DamagedManifestError(f"{folder / MANIFEST} is damaged. Run `bake build` again.")
    for view in plan.views:
        view.spec.pin(record.variables.get(view.name, {}))
    return describe_build(folder, manifest, record, plan)


def built_plan(config: Path) -> Plan | None:
    """The plan of the build that wrote a config, if one did."""
    folder = config.resolve().parent.parent
    is_built = config.resolve() == folder / CONFIG and (folder / MANIFEST).is_file()
    return build.plan if is_built and not (build := load_build(folder)).downgrade else None


def describe_build(folder: Path, manifest: Manifest, record: BuildRecord, plan: Plan) -> Build:
    def lut(name: str) -> LutFile:
        return LutFile(folder / LUTS / name, manifest.files[name])

    bakes = {name: manifest.bakes[key] for name, key in record.views.items()}
    views = {name: BuiltView(b.size, lut(b.forward), lut(b.inverse), b.caveat) for name, b in bakes.items()}
    extras = tuple(map(lut, record.extras))
    return Build(
        folder,
        folder / CONFIG,
        plan,
        record.quality,
        views,
        record.release,
        record.config,
        extras,
        record.inputs,
        downgrade=record.downgrade,
        older=record.older,
    )


def faults(build: Build) -> list[str]:
    """One sentence for each missing, stale or edited file."""
    flags = (word for key, value in build.plan.origin.given.items() for word in (f"--{key}", value))
    found, command = [], typed("bake", "downgrade" if build.downgrade else "build", *flags)
    for file in (LutFile(build.config, build.config_sha256), *build.luts):
        if (digest := file_hash(file.path)) != file.sha256:
            fault = "is missing" if digest is None else "has been edited or damaged since the build"
            edited_config = file.path == build.config and digest is not None
            found.append(
                f"{file.path} {fault}: run `{command}{' --force' * edited_config}` to write it again."
            )
    changed = [f"{path} has changed" for path in _changed_sources(build)]
    if grades := build.plan.recipe.grades:
        changed += changes(grades, build.plan.folder, build.inputs, file_hash)
    return found + [f"The build is stale, because {why}: run `{command}`." for why in dict.fromkeys(changed)]


def _changed_sources(build: Build) -> Iterator[Path]:
    """A source that is gone is no fault: builds get moved. Nor is a recipe that only has new comments."""
    source = build.plan.source
    if source is not None and source.is_file():
        same = False
        with suppress(BakeError):
            same = (
                load_plan(source, build.plan.origin.given).recipe.model_dump()
                == build.plan.recipe.model_dump()
            )
        if not same:
            yield source
    for name, path in build.plan.inputs.items():
        if name in build.inputs and file_hash(path) not in (None, build.inputs[name]):
            yield path
    if build.downgrade:
        return
    built = build.plan.shots
    try:
        stored = read_shots(build.folder)
        yield from (shot_file(build.folder, name) for name in stored if stored[name] != built.get(name))
    except BakeError:
        yield build.folder / SHOTS
