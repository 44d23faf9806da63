"""Finds the config of a Blender that is installed."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from bake.errors import BakeError

_CONFIG = "datafiles/colormanagement/config.ocio"
# From the folder of an archive, a macOS application or its program, a distribution's program, a snap, or bpy.
_PLACES = (".", "Contents/Resources", "../Resources", "../share/blender", "current", "bpy")
_FLATPAK = "flatpak/app/org.blender.Blender/current/active/files/blender"
_STEAM = "Steam/steamapps/common/Blender"


def blender_config(name: str, folder: Path) -> str | None:
    """The config's full path, for "blender" or for the path of a Blender. None for any other name."""
    path = folder / name
    if name.lower() == "blender":
        found = _newest(_on_path()) or _newest(list(_installed()))
        if found is None:
            raise BakeError(
                "No Blender was found on the PATH or in its usual folders. In place of blender, give the "
                f"path of its program, its folder, or its {_CONFIG}."
            )
        return found
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir can raise)
        return _newest([path])
    is_program = path.name.lower() in ("blender", "blender.exe", "blender-launcher.exe")
    return _newest([path.resolve().parent]) if is_program and os.path.lexists(path) else None


def _on_path() -> list[Path]:
    return [Path(program).resolve().parent] if (program := shutil.which("blender")) else []


def _installed() -> Iterator[Path]:
    home = Path.home()
    if sys.platform == "win32":
        for root in filter(None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)"))):
            yield from (*Path(root).glob("Blender Foundation/*"), Path(root, _STEAM))
    elif sys.platform == "darwin":
        for apps in (
            Path("/Applications"),
            home / "Applications",
            home / "Library/Application Support" / _STEAM,
        ):
            yield from apps.glob("Blender*.app")
    else:
        yield from (*Path("/opt").glob("[Bb]lender*"), *home.glob("[Bb]lender*"), Path("/snap/blender"))
        yield from (
            Path("/var/lib", _FLATPAK),
            home / ".local/share" / _FLATPAK,
            home / ".local/share" / _STEAM,
        )
    if (module := find_spec("bpy")) and module.origin:
        yield Path(module.origin).parent


def _newest(folders: list[Path]) -> str | None:
    """A config is under a folder that is named for its version, or in a distribution's, directly."""
    homes = (folder / place for folder in folders for place in _PLACES)
    found = [
        path.resolve() for home in homes for under in ("", "[0-9]*/") for path in home.glob(under + _CONFIG)
    ]
    newest = max(
        found, key=lambda path: list(map(int, re.findall(r"\d+", path.parents[2].name))), default=None
    )
    return newest.as_posix() if newest else None
