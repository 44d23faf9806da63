"""The files that `[grades]` names or matches, and which of them changed since a build."""

import glob
import os
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from bake import limits
from bake.errors import BakeError
from bake.formats.cdl import CDL_SUFFIXES
from bake.formats.text import read_head
from bake.grades.table import GradeSource, GradesSpec, Reading
from bake.names import CONTROL
from bake.transforms.looks import is_lut_name

_SUFFIXES = (".edl", ".ale", ".amf", *CDL_SUFFIXES)
_UNREAD = (".aaf", ".xml", ".fcpxml", ".otio", ".drx", ".dctl", ".flx", ".aml", ".alf4")
_BUILT = re.compile(r"(^|/)luts/[^/]*[._][0-9a-f]{12}[._][^/]*c[lt]f$")
_MOST_CHANGES = 10
Kind: TypeAlias = Literal["edl", "ale", "amf", "cdl", "lut"]
_CONTENTS: dict[Kind, str] = {
    "amf": r"\A\s*+<(?s:.*)\bacesMetadataFile\b",
    "cdl": r"\A\s*+<(?s:.*)\bColor(?:Correction|Decision)",
    "ale": r"\A\s*+Heading\s",
    "edl": r"\A(?!\s*+<)(?s:.*)^\W*\d+\w? .*(?:\s+\d\d(?:[:;.,]\d\d){3}){4}",
}


class GradeFile(NamedTuple):
    name: str  # from the recipe's folder, unless the recipe gives it in full
    path: Path
    reading: Reading


def kind_inside(path: Path) -> Kind | None:
    """Programs save an EDL as .cdl or .txt, and a CDL as .xml."""
    head = read_head(path)
    return next((kind for kind, mark in _CONTENTS.items() if re.search(mark, head, re.I | re.M)), None)


def kind_of(path: Path) -> Kind:
    suffix = path.suffix.lower()
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir can raise)
        raise BakeError(f'{path} is a folder. Name its files, as in "{path.name}/*.cc".')
    if is_lut_name(path.name) and suffix not in CDL_SUFFIXES:
        return "lut"
    named: dict[str, Kind] = {
        ".edl": "edl",
        ".ale": "ale",
        ".amf": "amf",
        **dict.fromkeys(CDL_SUFFIXES, "cdl"),
    }
    if kind := kind_inside(path) or named.get(suffix):
        return kind
    raise BakeError(f"{path} is not named as a .cc, .ccc, .cdl, .edl, .ale, .amf or LUT file. Check it.")


def find_files(spec: GradesSpec, folder: Path) -> tuple[list[GradeFile], list[str], list[str]]:
    """Each file, at its last mention; the globs that match nothing; and the matches that are not read."""
    found: dict[str, GradeFile] = {}
    idle, unread = [], list[str]()
    for source in spec.files:
        names, reading = _names(source, folder, unread), spec.reading(source)
        idle += [source.path] * (not names)
        for name in names:
            if CONTROL.search(name):  # which includes bytes that are not UTF-8
                raise BakeError(f"{name!a} has a control character or a broken accent. Rename the file.")
            found.pop(os.path.normpath(name), None)
            found[os.path.normpath(name)] = GradeFile(name, folder / name, reading)
        if len(found) > limits.MAX_GRADE_FILES:
            raise BakeError(f"{source.path} makes more than {limits.MAX_GRADE_FILES:,} files. Narrow it.")
    return list(found.values()), idle, sorted(name for name in unread if os.path.normpath(name) not in found)


def _names(source: GradeSource, folder: Path, unread: list[str]) -> list[str]:
    path = os.path.expanduser(source.path)  # noqa: PTH111 (Path.expanduser can raise)
    if not re.search(r"[*?[]", path) or os.path.lexists(folder / path):
        return [path]
    return sorted(islice(_matches(path, folder, unread), limits.MAX_GRADE_FILES + 1), key=_natural)


def _matches(pattern: str, folder: Path, unread: list[str]) -> Iterator[str]:
    """Suffixes match in any case. Hidden files, a build's own, and kinds with no grade are left."""
    stem, suffix = os.path.splitext(pattern)  # noqa: PTH122
    if suffix[1:].isalnum():
        pattern = stem + re.sub("[A-Za-z]", lambda c: f"[{c[0].lower()}{c[0].upper()}]", suffix)
    for name in glob.iglob(pattern, root_dir=folder, recursive=True):  # noqa: PTH207 (Path.glob is relative)
        path = folder / name
        is_grade = is_grade_name(name) or (
            name.lower().endswith((".txt", ".xml")) and os.path.isfile(path) and kind_inside(path)  # noqa: PTH113
        )
        if is_grade and not is_built(path) and not os.path.isdir(path):  # noqa: PTH112
            yield name.replace(os.sep, "/")
        elif is_unread(path):
            unread.append(name)


def is_grade_name(name: str) -> bool:
    return name.lower().endswith(_SUFFIXES) or is_lut_name(name)


def is_built(path: Path) -> bool:
    return _BUILT.search(path.as_posix()) is not None


def is_unread(path: Path) -> bool:
    """Whether it is of a kind that can hold grades, and that is not read here. A report's own XML cannot."""
    return path.suffix.lower() in _UNREAD and path.name != "junit.xml"


def _natural(name: str) -> tuple[list[str], str]:
    """day2 comes before day10."""
    return [part.zfill(30) if part.isdigit() else part for part in re.split(r"(\d+)", name.casefold())], name


def changes(
    spec: GradesSpec, folder: Path, built: Mapping[str, str], digest: Callable[[Path], str | None]
) -> list[str]:
    """Such as "cut.edl has changed". `built` holds the hash of each file that the build read.

    If all the files are gone the build was moved, which is no fault.
    """
    now = {name: digest(folder / name) for name in built}
    found = [f"{folder / name} has changed" for name in built if now[name] not in (None, built[name])]
    files = find_files(spec, folder)[0]
    found += [f"{file.path} is new" for file in files if file.name not in built]
    if any(now.get(file.name) for file in files):
        gone = (folder / name for name in built if now[name] is None)
        found += [f"{path} is gone" for path in gone if path.parent.is_dir()]
    more = len(found) - _MOST_CHANGES
    return found[:_MOST_CHANGES] + [f"{more:,} more grade files differ"] * (more > 0)
