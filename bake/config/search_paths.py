"""Where a config looks for its LUTs, and how a copy of it in another folder finds the same ones."""

import glob
import re
from pathlib import Path

import PyOpenColorIO as ocio

from bake import limits
from bake.errors import BakeError
from bake.formats.text import read_bytes
from bake.ocio.config_io import CONTEXT_VARIABLE, FAILURES, is_set, variables
from bake.ocio.items import file_transforms, items

_REFERENCE = re.compile(rb"""<Reference\b[^>]*?\bpath\s*=\s*["']([^"']+)""")


def anchored(config: ocio.Config) -> list[str]:
    """The search paths, for a config anywhere. Their variables stay live."""
    home, paths = Path(config.getWorkingDir()).resolve(), []
    for path in list(config.getSearchPaths()) or ["."]:
        paths.append((home / path).as_posix())
        if CONTEXT_VARIABLE.match(path):  # only its value will tell whether it starts at the config's folder
            paths.append(path)
    return paths


def set_search_paths(config: ocio.Config, paths: list[str]) -> None:
    config.clearSearchPaths()
    for path in paths:
        config.addSearchPath(path)


def is_live(config: ocio.Config, name: str) -> bool:
    """Whether a variable has a say in which file `name` means."""
    if CONTEXT_VARIABLE.search(name):
        return True
    for path in () if Path(name).is_absolute() else config.getSearchPaths():
        if CONTEXT_VARIABLE.search(path):
            return True
        if Path(config.getWorkingDir(), path, name).is_file():
            break
    return False


def candidates(config: ocio.Config, name: str) -> list[Path]:
    """The files that `name` means now, and those that it would with other words for its variables."""
    found, resolve = set(), config.getCurrentContext().resolveStringVar
    for path in list(config.getSearchPaths()) or ["."]:
        found.add(Path(config.getWorkingDir(), resolve(path), resolve(name)))
        pattern = CONTEXT_VARIABLE.sub("*", glob.escape(str(Path(config.getWorkingDir(), path, name))))
        found.update(map(Path, glob.glob(pattern)))  # noqa: PTH207 (Path.glob takes no full path)
    return sorted(path for path in found if path.is_file())


def references(path: Path) -> list[str]:
    """A CTF can name other files, which OpenColorIO looks for on the search path."""
    content = read_bytes(path, limits.MAX_LUT_BYTES) if path.suffix.lower() == ".ctf" else b""
    return [name.decode(errors="replace") for name in _REFERENCE.findall(content)]


def require_files(config: ocio.Config, name: str) -> list[str]:
    """Refuse a config that lacks a LUT. Returns a warning for each that a variable may yet lead to."""
    warnings, missing = [], dict[str, str]()
    for item in items(config):
        for source in dict.fromkeys(step.getSrc() for step in file_transforms([item])):
            try:
                config.getCurrentContext().resolveFileLocation(source)
            except FAILURES:
                paths = list(config.getSearchPaths())
                if config.getConfigIOProxy() is not None and variables(source, *paths):
                    continue  # an archive with variables has a refusal of its own
                unset = not all(is_set(config, each) for each in variables(source, *paths))
                if not (is_live(config, source) and (unset or candidates(config, source))):
                    missing.setdefault(source, f"{item.label}: the LUT {source} is missing.")
                    continue
                warnings.append(
                    f"{item.label}: the variables do not lead to a file {source} now, so it is not checked."
                )
    if missing:
        where = ", ".join(config.getSearchPaths()) or "its own folder"
        fix = f"Restore {'them' if len(missing) > 1 else 'it'}, or correct the config's search_path"
        lines = [*(f"{name}, {each}" for each in missing.values()), f"{fix}, which is: {where}."]
        raise BakeError(("\n" if len(missing) > 1 else " ").join(lines))
    return warnings
