"""Finds the file that another file names, though that name was written on another machine."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from bake.names import composed

_MOST_FOLDERS = 4  # of a path's last ones, that may have been copied with the file


class Found(NamedTuple):
    path: Path
    is_moved: bool  # it is not where the name says


def file_name(text: str) -> str:
    """The last part of a path from any system."""
    return text.replace("\\", "/").rpartition("/")[2]


def find_file(folder: Path, uri: str) -> Found | None:
    """Where a path or a URI says; or else in `folder`, by as much of its end as fits. Nothing is fetched."""
    for name in _spellings(uri):
        if os.path.isfile(folder / name):  # noqa: PTH113 (Path.is_file can raise)
            return Found(folder / name, is_moved=False)
    for name in dict.fromkeys((uri, unquote(uri))):
        parts = name.replace("\\", "/").split("/")[-_MOST_FOLDERS - 1 :]
        for start in range(len(parts)):
            if path := _in_any_case(folder, parts[start:]):
                return Found(path, is_moved=True)
    return None


def _spellings(uri: str) -> Iterator[str]:
    yield from (uri, uri.replace("\\", "/"), unquote(uri))
    for scheme in ("file://localhost", "file://"):
        if uri.lower().startswith(f"{scheme}/"):
            from urllib.request import url2pathname  # which is slow to load

            yield url2pathname(uri[len(scheme) :])


def _in_any_case(path: Path, parts: list[str]) -> Path | None:
    """As Windows and macOS would find it, if only one file fits."""
    with suppress(OSError, ValueError):
        for part in parts:
            if part not in ("", ".", "..") and (path / part).exists():
                path /= part
            else:
                (path,) = (each for each in path.iterdir() if composed(each.name) == composed(part))
        return path if path.is_file() else None
    return None
