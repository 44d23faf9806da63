"""A downgraded config's LUT files: copied, rewritten, or left where a variable finds them."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import PyOpenColorIO as ocio

from bake import limits
from bake.compile.config_files import Files, store
from bake.config.search_paths import candidates, is_live, references
from bake.errors import BakeError
from bake.formats.profiles import PROFILE_1, Profile
from bake.formats.targets import config_target
from bake.formats.text import read_bytes
from bake.ocio.config_io import variables

_PROCESS_LISTS = (".clf", ".ctf")
_PROFILES = (".icc", ".icm", ".pf")  # 2.1 reads few of their kinds of curve
_ROOT = re.compile(rb"<(?:\w+:)?ProcessList\b[^>]*")
_VERSION = re.compile(rb"""\s(version|compCLFversion)\s*=\s*["'](\d+)(?:\.(\d+))?""")
_SMPTE = re.compile(rb"ST2136|smpte-ra\.org")


@dataclass
class LutFiles:
    """`source` is the config as it was read. Copies are added to `files`."""

    source: ocio.Config
    profile: Profile
    files: Files
    kept: Collection[str] = ()  # the files that are in the build's own folder already
    read: set[Path] = field(default_factory=set)  # what the copies were made from
    live: set[Path] = field(default_factory=set)  # what a variable can choose
    uses_variables: bool = False

    def opened(self, step: ocio.FileTransform) -> ocio.Transform:
        """The file's ops, if an older OpenColorIO could not read a copy of it. Otherwise `step`."""
        if self.is_left(step):
            return step
        if self.source.getConfigIOProxy() is not None:
            return self._operators(step)
        self.read.add(path := self._path(step))
        if not variables(step.getCCCId()):
            self.read |= set(map(Path, self.source.getProcessor(step).getProcessorMetadata().getFiles()))
        is_readable = not (references(path) or self._is_newer(path) or path.suffix.lower() in _PROFILES)
        if not is_readable:
            return self._operators(step)
        if self.profile == PROFILE_1 and path.suffix.lower() in _PROCESS_LISTS:
            ops = self._operators(step)
            return step if all(map(config_target(self.profile).has, ops)) else ops
        return step

    def placed(self, step: ocio.FileTransform) -> tuple[ocio.FileTransform, list[Path]]:
        """A step that names a copy, unless a variable chooses the file; and those of them too new."""
        if self.is_left(step):
            self.uses_variables = True
            self.live.update(found := self._reachable(step.getSrc()))
            return step, [path for path in found if path.name not in self.kept and self._is_newer(path)]
        if step.getSrc() in self.kept:
            return step, []
        path = self._path(step)
        content = read_bytes(path, limits.MAX_LUT_BYTES)
        # The stem stays, because a Discreet LUT's can give its bit depth.
        stem, suffix = (re.sub(r"[^\w.-]", "_", part, flags=re.ASCII) for part in (path.stem, path.suffix))
        copy = ocio.FileTransform(
            store(self.files, stem.lstrip(".")[-150:] or "lut", content, suffix).getSrc(),
            step.getCCCId(),
            step.getInterpolation(),
            step.getDirection(),
        )
        copy.setCDLStyle(step.getCDLStyle())
        return copy, []

    def _reachable(self, name: str) -> list[Path]:
        """The files that `name` can mean, and those that they refer to."""
        found, seen = candidates(self.source, name), {name}
        for path in found:
            for other in sorted(set(references(path)) - seen):
                seen.add(other)
                found += candidates(self.source, other)
        return found

    def _path(self, step: ocio.FileTransform) -> Path:
        return Path(self.source.getCurrentContext().resolveFileLocation(step.getSrc()))

    def is_left(self, step: ocio.FileTransform) -> bool:
        name = step.getSrc()
        if self.source.getConfigIOProxy() is not None:
            if variables(name, step.getCCCId(), *self.source.getSearchPaths()):
                raise BakeError(f"a variable chooses {name}. Unzip the archive, and name its config.ocio.")
            return False
        if is_live(self.source, name):
            return True
        return any(is_live(self.source, each) for each in references(self._path(step)))

    def _is_newer(self, path: Path) -> bool:
        """A CTF's version is that of the first OpenColorIO to read it. CLF after 3 is SMPTE's."""
        if path.suffix.lower() not in _PROCESS_LISTS:
            return False
        content = read_bytes(path, limits.MAX_LUT_BYTES)
        root = _ROOT.search(content)
        stated = _VERSION.findall(root[0]) if root else []
        newest = {b"version": max(self.profile, (2, 0)), b"compCLFversion": (3, 0)}
        if not root or _SMPTE.search(root[0]):
            return True
        return any((int(major), int(minor or 0)) > newest[key] for key, major, minor in stated)

    def _operators(self, step: ocio.FileTransform) -> ocio.GroupTransform:
        group = self.source.getProcessor(step).createGroupTransform()
        for each in group:
            # A config does not store the value of a dynamic parameter.
            for method in (name for name in dir(each) if re.fullmatch(r"make\w*NonDynamic", name)):
                getattr(each, method)()
        return group
