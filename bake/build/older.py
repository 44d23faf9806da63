"""The stages from a config to one for an older profile, some of which must read the baked LUTs."""

import hashlib
import os
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import PyOpenColorIO as ocio

from bake.build.jobs import Job
from bake.compile.baker import UNBOUNDED_SIZE
from bake.compile.config_files import Files
from bake.config.assemble import LUT_FOLDER, Assembled
from bake.config.flatten import Flattened
from bake.config.older_profile import Downgrade
from bake.config.search_paths import set_search_paths
from bake.errors import BakeError
from bake.fit.quality import Quality
from bake.folder.manifest import CONFIG, LUTS, DamagedManifestError, read_manifest
from bake.formats.profiles import PROFILE_1, Profile
from bake.ocio.config_io import copied, explained, serialized, undisturbed, validate
from bake.recipe.plan import View

_VIEW_SIZE = 65


@contextmanager
def staged(config: ocio.Config, files: Files, out: Path) -> Iterator[tuple[ocio.Config, list[str]]]:
    """A copy that finds `files` and the LUTs in `out`, and the search paths that it has for them."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        own, result = [each.resolve().as_posix() for each in (Path(folder), out / LUTS)], copied(config)
        set_search_paths(result, [*own, *(path for path in config.getSearchPaths() if path != LUT_FOLDER)])
        ocio.ClearAllCaches()
        yield result, own


class Older:
    """Bake `bakes` into `out`, and then `finish`. `kept` are files that the build has for its own sake."""

    def __init__(
        self,
        source: ocio.Config,
        name: str,
        profile: Profile,
        out: Path,
        quality: Quality,
        size: int | None = None,
        kept: Collection[str] = (),
    ) -> None:
        self.bakes: dict[str, Job] = {}
        self.cached: set[str] = set()  # the baked LUTs that the folder already had
        self._name, self._profile, self._out = name, profile, out

        def luts(view: View) -> tuple[str, str]:
            return self.bakes.setdefault(view.name, Job(view, quality, size or _VIEW_SIZE)).names

        step_size = size or UNBOUNDED_SIZE
        self.done = Downgrade(
            source, name, profile, luts, size=step_size, quality=quality, stored=self._stored, kept=kept
        )
        self.sizes = {lut: step_size for change in self.done.changes for lut in change.luts}
        self.sizes |= {lut: job.size for job in self.bakes.values() for lut in job.names}
        self.config = self.done.config

    def finish(self, files: Files, staging: Collection[str] = ()) -> Assembled:
        """`files` are the source's own, and `staging` the search paths that it had for them."""
        files, losses = files | self.done.files, list[str]()
        paths = [path for path in self.config.getSearchPaths() if path not in staging]
        set_search_paths(self.config, paths)
        if self._profile == PROFILE_1 and self.config.getMajorVersion() > 1:
            with (
                staged(self.config, files, self._out) as (config, _),
                explained(f"{self._name} cannot be written for profile 1"),
                undisturbed(),
            ):
                flat = Flattened(config, self.sizes)
                self.config, losses = flat.config, flat.losses
                set_search_paths(self.config, paths)
                validate(self.config)
            # A bake stays as it is too, for the next run to start from.
            files = flat.steps.files | {name: files[name] for name in files.keys() & self.sizes.keys()}
            self.sizes |= flat.steps.sizes
        if self.config.getMajorVersion() < 2:
            set_search_paths(self.config, list(map(self._without_colon, paths)))
        return Assembled(serialized(self.config), files, tuple(losses))

    def _without_colon(self, path: str) -> str:
        """Profile 1 splits a search path at a colon, such as a Windows drive's."""
        if ":" not in path:
            return path
        with suppress(ValueError):  # there is no relative path to another drive
            path = Path(os.path.relpath(path, (self._out / CONFIG.parent).resolve())).as_posix()
        if ":" in path:
            raise BakeError(
                f"Profile 1 cannot search {path}, since it splits a path at each colon. "
                "Give --out a folder on the same drive."
            )
        return path

    def _stored(self, lut: str) -> bytes | None:
        try:
            wanted, content = read_manifest(self._out).files.get(lut), (self._out / LUTS / lut).read_bytes()
        except (OSError, DamagedManifestError):
            return None
        if hashlib.sha256(content).hexdigest() != wanted:
            return None
        self.cached.add(lut)
        return content
