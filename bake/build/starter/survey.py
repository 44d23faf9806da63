"""What a turnover's folder holds, and which of its names are the shots'."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from bake import limits
from bake.amf.reader import Amf, read_amf
from bake.errors import BakeError
from bake.formats.cdl import Cdl, read_decisions
from bake.grades.ale import column_titles, read_ale
from bake.grades.clips import Clip
from bake.grades.edl import read_edl
from bake.grades.files import Kind, is_built, is_grade_name, is_unread, kind_of
from bake.grades.shot_names import trimmed, without_media_suffix
from bake.grades.steps import same_cdl
from bake.plates.shot_plates import sequences_under

_SHOT = re.compile(r"(?![A-Z]_?\d{3,4}_?[CL]\d{3})[^\W\d_]{2}[\w-]*\d{3}[A-Za-z]?")  # and not a camera's clip
_SHOT_COLUMN = re.compile(r"(vfx|shot)[ _]?(id|name|code|number|#)?|vfx[ _]?shot.*", re.IGNORECASE)
_VERSION = re.compile(r"[_. -]v\d+$", re.IGNORECASE)
Naming = Mapping[str, str]  # keys of [grades]


@dataclass
class Survey:
    folder: Path
    files: dict[Kind, list[Path]] = field(default_factory=dict)
    unread: list[Path] = field(default_factory=list)
    plates: list[Path] = field(default_factory=list)
    amfs: list[Amf] = field(default_factory=list)
    namings: dict[Kind, Naming] = field(default_factory=dict)  # of EDLs and of ALEs
    names: dict[object, dict[str, Cdl | None]] = field(default_factory=dict)  # by file, or by kind of sidecar
    media: set[str] = field(default_factory=set)  # what else its clips are called
    words: list[str] = field(default_factory=list)  # what the files say in passing of a colour space

    @property
    def shots(self) -> set[str]:
        return {trimmed(name) for names in self.names.values() for name in names}

    def trim(self) -> bool | None:
        """Whether to cut names down to their shots. None if that would mix up two elements' grades."""
        for names in self.names.values():
            seen: dict[str, tuple[str, Cdl]] = {}
            for name, cdl in names.items():
                element = _VERSION.sub("", without_media_suffix(name))
                first, grade = seen.setdefault(trimmed(name), (element, cdl)) if cdl else (element, cdl)
                if cdl and grade and first != element and not same_cdl(cdl, grade):
                    return None
        every = [
            *(name for names in self.names.values() for name in names),
            *(p.stem for p in self.shot_luts()),
        ]
        return any(trimmed(name) != without_media_suffix(name.strip("* ")) for name in every)

    def shot_luts(self) -> list[Path]:
        """Those named for a shot or a clip; or, with no other grades, those whose names are like shots'."""
        known = self.shots | self.media
        luts = self.files.get("lut", [])
        forms = {re.sub(r"\d", "0", name) for name in self.shots if _SHOT.fullmatch(name)}
        return [
            path
            for path in luts
            if (name := trimmed(path.stem)) in known
            or re.sub(r"\d", "0", name) in forms
            or (not known and _SHOT.fullmatch(name) and not re.search("709|1886|2020|2100|2084", name))
        ]


def survey(folder: Path) -> Survey:
    if not os.path.isdir(folder):  # noqa: PTH112 (never raises)
        raise BakeError(f"There is no folder {folder}. Give --from the folder that editorial sent.")
    found = Survey(folder, plates=sequences_under(folder))
    for path in _files(folder):
        try:
            found.files.setdefault(kind_of(path), []).append(path)
        except BakeError:
            found.unread += [path] * is_unread(path)
    if not found.files:
        others = f" {found.unread[0].name} is of a kind that is not read." if found.unread else ""
        raise BakeError(
            f"{folder} holds no EDL, ALE, CDL, AMF or LUT.{others} Ask editorial for one of those."
        )
    _read_sidecars(found)
    words = (word for plate in found.plates for word in (plate.parent.name, plate.name))
    anchors = found.shots | set(map(trimmed, words))
    for kind in ("edl", "ale"):
        if paths := found.files.get(kind):
            _read_editorial(found, kind, paths, anchors)
    return found


def _files(folder: Path) -> Iterator[Path]:
    count = 0
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for path in (Path(parent, name) for name in sorted(names) if not name.startswith(".")):
            if is_grade_name(path.name) or path.suffix.lower() in (".txt", ".xml") or is_unread(path):
                if (count := count + 1) > limits.MAX_GRADE_FILES:
                    raise BakeError(
                        f"{folder} has over {limits.MAX_GRADE_FILES:,} grade files. Give one reel's folder."
                    )
                yield from [path] * (not is_built(path))


def _read_sidecars(found: Survey) -> None:
    """A broken file is passed over here, and is reported when the recipe is tried."""
    for path in found.files.get("cdl", ()):
        with suppress(BakeError):
            decisions, descriptions = read_decisions(path)
            found.words += [each.text for each in descriptions if each.tag.lower().startswith("input")]
            own = [each.correction for each in decisions if each.correction]
            is_one = len(own) == 1 and path.suffix.lower() != ".ccc"
            names = found.names.setdefault("sidecars" if is_one else path, {})
            names |= {path.stem if is_one else each.id: each.values() for each in own}
    for path in found.files.get("amf", ()):
        with suppress(BakeError):
            found.amfs.append(amf := read_amf(path))
            cdls = [stage.cdl() for stage in amf.looks if stage.has_numbers]
            found.names.setdefault("amfs", {})[amf.clip or path.stem] = next(iter(cdls), None)


def _read_editorial(found: Survey, kind: Kind, paths: Sequence[Path], anchors: set[str]) -> None:
    options: list[Naming] = [{}, {"name": "marker"}]
    with suppress(BakeError):
        titles = column_titles(paths[0]) if kind == "ale" else []
        options += [{"column": title} for title in titles if _SHOT_COLUMN.fullmatch(title)]
    tried = [(naming, {path: _named(path, kind, naming) for path in paths}) for naming in options]

    def merit(option: tuple[Naming, dict[Path, list[tuple[str, Clip]]]]) -> tuple[int, int]:
        names = {trimmed(name) for pairs in option[1].values() for name, _ in pairs}
        shots = {name for name in names if _SHOT.fullmatch(name)}
        return len(shots & anchors), len(shots)

    found.namings[kind], named = max(tried, key=merit)  # the first of equals is the clip's own name
    for path, pairs in named.items():
        found.names[path] = {name: clip.cdl for name, clip in pairs}
        for _, clip in pairs:
            found.media |= {
                trimmed(name) for key in ("clip", "source", "reel") for name in clip.names.get(key, ())
            }
            found.words += [
                remark.place.partition(': "')[2] for remark in clip.remarks if "ASC_Inp" in remark.place
            ]


def _named(path: Path, kind: Kind, naming: Naming) -> list[tuple[str, Clip]]:
    try:
        clips = read_edl(path) if kind == "edl" else read_ale(path, naming.get("column"))
    except BakeError:
        return []
    key = "column" if "column" in naming else naming.get("name", "clip")
    return [(name, clip) for clip in clips for name in clip.names.get(key, ())]
