"""Reads all the files of `[grades]`, and follows what they say of each other."""

import os
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from bake import limits
from bake.amf.output_ids import short_id
from bake.amf.reader import bare_uuid, read_amf
from bake.errors import BakeError
from bake.formats.cdl import Cdl, Correction, read_decisions
from bake.formats.lut_reader import LUT_SUFFIXES
from bake.formats.references import file_name, find_file
from bake.grades.ale import read_ale
from bake.grades.clips import Clip, Link
from bake.grades.edl import read_edl
from bake.grades.entries import Entry, cdl_steps
from bake.grades.files import GradeFile, Kind, kind_of
from bake.grades.readers import amf_entry, cdl_entries, clip_entries, lut_entry, naming
from bake.grades.remarks import WARNING, Remark, quoting
from bake.grades.shot_luts import LutExaminer
from bake.grades.steps import GradeStep, same_cdl
from bake.grades.table import Reading
from bake.names import composed

_VIEW = 'A clip names a display LUT, which was left out; to make it a view, use rendering = "lut"'


class Claim(NamedTuple):
    file: int  # its place in the order of files
    entry: Entry


class Turnover:
    """`elsewhere` are the files that the recipe's views and looks apply for themselves."""

    def __init__(
        self, files: Sequence[GradeFile], luts: LutExaminer, elsewhere: Collection[Path] = ()
    ) -> None:
        self.claims: list[Claim] = []
        self.remarks: list[Remark] = []  # those about no one shot
        self.faults: list[str] = []
        self.parts: dict[str, Path] = {}  # the files that others name, by their real paths
        self._files, self._luts, self._elsewhere = files, luts, set(map(os.path.realpath, elsewhere))
        self._kinds: dict[int, Kind] = {}
        self._taken: set[object] = set()  # the steps' sources that another file has asked for
        self._by_name: dict[str, list[GradeFile]] = {}
        for file in files:
            self._by_name.setdefault(composed(file.path.name), []).append(file)
        self._read_amf, self._amf_entry, self._find = cache(read_amf), cache(self._chain), cache(self._found)
        self._corrections, self._uuids = cache(self._all_corrections), cache(self._all_uuids)
        own = self._own_entries()
        followed = {index: list(self._followed(index, entries)) for index, entries in own.items()}
        self._claim(followed)

    def _claim(self, entries: dict[int, list[Entry]]) -> None:
        """A file that another names is no shot of its own, though its name still works."""
        chains = [entry for each in entries.values() for entry in each if entry.kind == "chain"]
        linked, in_chains = set(self.parts), {step.source for entry in chains for step in entry.steps}
        self.parts |= {os.path.realpath(path): path for entry in chains for path in entry.files}
        for index, each in entries.items():
            kind, path = self._kinds[index], os.path.realpath(self._files[index].path)
            if kind == "lut" and path in self.parts and path not in linked:
                continue  # its AMF says where it goes, and it goes in once
            for entry in each:
                is_named = path in self.parts or path in self._elsewhere
                if is_named and kind == "cdl":  # its other corrections may be other shots'
                    is_named = any(
                        step.source in in_chains or step.source in self._taken for step in entry.steps
                    )
                self.claims.append(Claim(index, entry._replace(is_unlisted=entry.is_unlisted or is_named)))
        looks = (each for each in in_chains if isinstance(each, Path))
        for look in sorted(each for each in looks if os.path.realpath(each) in self._elsewhere):
            text = f"{WARNING}An AMF's look is also in the recipe, so a view with both applies it twice"
            self.remarks.append(Remark(text, str(look)))

    def _own_entries(self) -> dict[int, list[Entry]]:
        entries: dict[int, list[Entry]] = {}
        clips: dict[int, list[Clip]] = {}
        for index, (_, path, reading) in enumerate(self._files):
            try:
                kind = kind_of(path)
                if kind == "edl":
                    clips[index] = read_edl(path, reading.encoding)
                elif kind == "ale":
                    clips[index] = read_ale(path, reading.column, reading.encoding)
                elif kind == "cdl":
                    entries[index] = list(cdl_entries(path, reading))
                else:
                    entries[index] = [(self._amf_entry if kind == "amf" else lut_entry)(path, reading)]
                self._kinds[index] = kind
            except BakeError as error:
                self.faults.append(str(error))
        by_event = sum(naming(each, self._files[index].reading) == "event" for index, each in clips.items())
        for index, each in clips.items():
            _, path, reading = self._files[index]
            entries[index] = list(clip_entries(each, path, reading, f"{path.stem}_" * (by_event > 1)))
        return dict(sorted(entries.items()))

    def _chain(self, path: Path, reading: Reading) -> Entry:
        amf = self._read_amf(path)
        for stage, kind, instead in (
            (amf.input, "input", "a plate's space"),
            (amf.output, "output", "the view"),
        ):
            if stage:
                text = f"An AMF's {kind} transform is no part of its grade, and {instead} takes its place"
                self.remarks.append(Remark(text, quoting(str(path), short_id(stage.label))))
        return amf_entry(amf, path, reading)

    def _followed(self, index: int, entries: Sequence[Entry]) -> Iterator[Entry]:
        for entry in entries:
            yield entry
            kinds = {link.kind for link in entry.links}
            for link in entry.links if entry.shots else ():
                try:
                    # The Academy puts an AMF's UUID before its name.
                    is_spare = link.kind == "amf" and "uuid" in kinds and self._by_uuid(entry, index)
                    if link.kind == "uuid" and "amf" in kinds and not self._by_uuid(entry, index):
                        self._check_named_amf(entry, index)
                    elif not is_spare:
                        yield self._linked(link, index)._replace(shots=entry.shots)
                except BakeError as error:
                    self.faults.append(str(error))

    def _by_uuid(self, entry: Entry, index: int) -> Path | None:
        uuid = next(link.name for link in entry.links if link.kind == "uuid")
        return self._uuids(self._files[index].path.parent).get(bare_uuid(uuid))

    def _check_named_amf(self, entry: Entry, index: int) -> None:
        link = next(link for link in entry.links if link.kind == "amf")
        if path := self._find(self._files[index].path.parent, link.name, (".amf",)):
            text = f"{WARNING}An AMF was found by its name, and has not the UUID that its clip gives"
            self.remarks.append(Remark(text, f"{link.place}: {path}"))

    def _linked(self, link: Link, index: int) -> Entry:
        _, source, reading = self._files[index]
        place = quoting(link.place, link.name)
        if link.kind == "correction":
            return Entry(link.place, (), cdl_steps(self._correction(link, source), reading))
        if link.kind == "uuid":
            path = self._uuids(source.parent).get(bare_uuid(link.name))
        else:
            path = self._find(source.parent, link.name, (".amf",) if link.kind == "amf" else LUT_SUFFIXES)
        if path is None:
            text = f"{WARNING}A clip names {'a LUT' if link.kind == 'lut' else 'an AMF'} that is not here"
            return Entry(link.place, remarks=[Remark(f"{text}, and is graded without it", place)])
        self.parts[real := os.path.realpath(path)] = path
        reading = next((each.reading for each in self._named(path.name) if each.path == path), reading)
        if link.kind != "lut":
            return self._amf_entry(path, reading)
        if real in self._elsewhere:
            return Entry(
                link.place, remarks=[Remark("A clip names a LUT that the recipe has already", place)]
            )
        step = GradeStep(path, reading.space)
        if self._luts.is_view(step):
            return Entry(link.place, remarks=[Remark(WARNING + _VIEW, place)] * (reading.lut != "view"))
        remark = Remark("A LUT that a clip names was taken as its own", place)
        return Entry(str(path), (), [step], "whole" if reading.lut == "grade" else "lut", [remark])

    def _named(self, name: str) -> list[GradeFile]:
        return self._by_name.get(composed(name), [])

    def _found(self, folder: Path, name: str, suffixes: tuple[str, ...]) -> Path | None:
        """Beside the file that names it, or else among the others. Its suffix may be left out."""
        names = [name] if name.lower().endswith(suffixes) else [name + suffix for suffix in suffixes]
        beside = [found.path for each in names if (found := find_file(folder, each))]
        paths = beside or [file.path for each in names for file in self._named(file_name(each))]
        if len(paths) > 1:
            raise BakeError(
                f'"{name[:80]}", which a clip names, could be {paths[0]} or {paths[1]}. Remove one.'
            )
        return paths[0] if paths else None

    def _near(self, folder: Path, kind: Kind, suffixes: tuple[str, ...]) -> list[Path]:
        """The turnover's files of a kind, and those beside one of them."""
        listed = [self._files[index].path for index, each in self._kinds.items() if each == kind]
        beside = (path for path in sorted(folder.iterdir()) if path.suffix.lower() in suffixes)
        found = dict.fromkeys([*listed, *(path for path in beside if not path.name.startswith("."))])
        return list(found)[: limits.MAX_GRADE_FILES]

    def _all_uuids(self, folder: Path) -> dict[str, Path]:
        found = {}
        for path in self._near(folder, "amf", (".amf",)):
            try:
                found[self._read_amf(path).uuid] = path
            except BakeError:
                continue  # a listed one has been reported, and another may be no part of the turnover
        return found

    def _all_corrections(self, folder: Path) -> dict[str, list[Correction]]:
        found: dict[str, list[Correction]] = {}
        for path in self._near(folder, "cdl", (".cc", ".ccc", ".cdl")):
            try:
                decisions = read_decisions(path)[0]
            except BakeError:
                continue
            for each in (decision.correction for decision in decisions if decision.correction):
                found.setdefault(each.id, []).append(each)
        return found

    def _correction(self, link: Link, source: Path) -> Cdl:
        found = self._corrections(source.parent).get(link.name, []) if link.name else []
        found = [each for each in found if each.element.path == source] or found
        if not found:
            raise BakeError(
                f'{link.place}: no file here has the correction "{link.name[:80]}". Put its .ccc beside this '
                "file, or export this file with the numbers in it."
            )
        cdl = found[0].values()
        if other := next((each for each in found[1:] if not same_cdl(each.values(), cdl)), None):
            raise BakeError(
                f'{link.place}: the correction "{link.name[:80]}" is in {found[0].place}, and is another in '
                f"{other.place}. Remove one."
            )
        if (path := found[0].element.path) != source:
            self.parts[os.path.realpath(path)] = path
            self._taken.add(cdl)
        return cdl
