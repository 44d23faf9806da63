"""Each shot's grade, gathered from all the files of `[grades]`."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

from bake import limits
from bake.errors import BakeError
from bake.grades.files import find_files
from bake.grades.record import ConflictError, Record
from bake.grades.remarks import WARNING, Remark, sentences
from bake.grades.shot_luts import LutExaminer
from bake.grades.shot_names import check_graded_name, without_media_suffix
from bake.grades.steps import GradeStep
from bake.grades.table import GradesSpec
from bake.grades.turnover import Claim, Turnover
from bake.names import counted
from bake.ocio.spaces import Spaces

_MOST_FAULTS = 20
_Takes: TypeAlias = dict[str, dict[str, list[Claim]]]


@dataclass(frozen=True, eq=False)
class ShotGrade:
    """With no steps, it is a clip that is listed without a grade. Its LUTs are read when first needed."""

    name: str
    spellings: Sequence[str]  # its other names
    claims: Sequence[Claim]
    record: Record
    luts: LutExaminer

    @cached_property
    def _settled(self) -> tuple[list[GradeStep], list[Remark]]:
        return self.luts.settled(self.record.steps, self.record.lut)

    @property
    def steps(self) -> list[GradeStep]:
        return self._settled[0]

    @property
    def remarks(self) -> list[Remark]:
        read = (remark for claim in self.claims for remark in claim.entry.remarks)
        return [*read, *self.record.remarks, *self._settled[1]]

    @property
    def source(self) -> str:
        """The files and lines."""
        return " and ".join(self.record.places)

    @property
    def description(self) -> str:
        none = "no grade" + ", since the pictures hold it" * bool(self.record.steps)
        return ", then ".join(step.description for step in self.steps) or none


@dataclass(frozen=True)
class Grades:
    spec: GradesSpec
    shots: dict[str, ShotGrade]  # in the order of their names
    by_name: dict[str, ShotGrade]  # every name that works
    files: dict[str, Path]  # all that was read
    listed: int  # how many of those the recipe names
    remarks: Sequence[Remark]  # those about no one shot
    idle: Sequence[str]  # the globs that match nothing
    faults: Sequence[BakeError]

    @property
    def summary(self) -> str:
        graded = sum(bool(shot.steps) for shot in self.shots.values())
        return (
            f"{counted(graded, 'shot')} graded, from {counted(self.listed, 'file')}; "
            f"{counted(len(self.shots) - graded, 'clip')} had no grade."
        )

    @cached_property
    def notes(self) -> list[str]:
        """Warnings come last."""
        remarks = [*self.remarks, *(remark for shot in self.shots.values() for remark in shot.remarks)]
        notes = [f"{pattern} matches no grade file." for pattern in self.idle] + sentences(remarks)
        if self.shots and not any(shot.record.steps or shot.steps for shot in self.shots.values()):
            notes.append("No shot has a grade. Ask editorial for the files with ASC_SOP and ASC_SAT.")
        return sorted(notes, key=lambda note: note.startswith(WARNING))


def read_grades(spec: GradesSpec, folder: Path, spaces: Spaces, elsewhere: Collection[Path] = ()) -> Grades:
    """`elsewhere` are the files that the recipe's views and looks apply for themselves."""
    grades = gather(spec, folder, spaces, elsewhere)
    if faults := list(dict.fromkeys(map(str, grades.faults))):
        more = [f"and {len(faults) - _MOST_FAULTS:,} more."] * (len(faults) > _MOST_FAULTS)
        heading = [f"The turnover has {len(faults):,} faults:"] * (len(faults) > 1)
        raise BakeError("\n  ".join([*heading, *faults[:_MOST_FAULTS], *more]))
    if not grades.shots:
        raise BakeError(" ".join(["The files name no shot. Check `name` and `pattern`.", *grades.notes]))
    return grades


def gather(spec: GradesSpec, folder: Path, spaces: Spaces, elsewhere: Collection[Path] = ()) -> Grades:
    """With its faults listed, and not raised."""
    files, idle, unread = find_files(spec, folder)
    if not files:
        raise BakeError(f"No grade file matches {', '.join(idle)}. Paths start at the recipe's folder.")
    readings = {
        reading: reading.model_copy(update={"space": reading.space and spaces.working(reading.space).name})
        for reading in {file.reading for file in files}
    }
    luts = LutExaminer(spaces, spec.clamp)
    turnover = Turnover([file._replace(reading=readings[file.reading]) for file in files], luts, elsewhere)
    remarks = [Remark(f"{WARNING}A kind of file that can hold grades is not read", name) for name in unread]
    remarks += [
        *turnover.remarks,
        *(r for c in turnover.claims if not c.entry.shots for r in c.entry.remarks),
    ]
    faults = list(map(BakeError, turnover.faults))
    found = []
    takes = _by_take(turnover.claims)
    for _, spellings in sorted(takes.items()):
        try:
            found += [_with_its_media(shot, takes) for shot in _shots(spellings, spec, luts, remarks)]
        except ConflictError as error:
            faults += [error] * any(map(_is_listed, spellings.values()))
    by_name = _usable(found, faults)
    shots = {shot.name: shot for shot in found if by_name.get(shot.name) is shot and _is_listed(shot.claims)}
    dropped = (shot for shot in found if shot.name not in shots and _is_listed(shot.claims))
    remarks += [remark for shot in dropped for claim in shot.claims for remark in claim.entry.remarks]
    read = {file.name: file.path for file in files}
    known = set(read.values())
    for path in (each for each in turnover.parts.values() if each not in known):
        read[(path.relative_to(folder) if path.is_relative_to(folder) else path.absolute()).as_posix()] = path
    return Grades(spec, dict(sorted(shots.items())), by_name, read, len(files), remarks, idle, faults)


def _is_listed(claims: Sequence[Claim]) -> bool:
    return not all(claim.entry.is_unlisted for claim in claims)


def _by_take(claims: Sequence[Claim]) -> _Takes:
    """For each take, what is said under each spelling of its name."""
    takes: _Takes = {}
    for claim in claims:
        for name in claim.entry.shots:
            takes.setdefault(without_media_suffix(name), {}).setdefault(name, []).append(claim)
        if len(takes) > limits.MAX_GRADED_SHOTS:
            raise BakeError(
                f"{claim.entry.place}: there are more than {limits.MAX_GRADED_SHOTS:,} shots. "
                "Make a config for each episode or reel."
            )
    return takes


def _with_its_media(shot: ShotGrade, takes: _Takes) -> ShotGrade:
    """A cut calls a shot by its scene or its marker, where its sidecars have the camera clip's name."""
    names = dict.fromkeys(without_media_suffix(name) for claim in shot.claims for name in claim.entry.media)
    names.pop(without_media_suffix(shot.name), None)
    files = {claim.file for claim in shot.claims}
    others = [
        claim
        for name in names
        for claims in takes.get(name, {}).values()
        for claim in claims
        if claim.entry.steps and claim.file not in files
    ]
    if not others:
        return shot
    claims, place = [*shot.claims, *others], others[0].entry.place
    try:
        record = Record.of(shot.name, claims, later=False)
    except ConflictError:
        text = (
            f"{WARNING}A shot's camera clip has another grade under its own name, which the shot did not get"
        )
        shot.record.remarks.append(Remark(text, f"{shot.name} and {place}"))
        return shot
    if (record.steps, record.lut) == (shot.record.steps, shot.record.lut):
        return shot
    record.remarks.append(
        Remark("A shot got the grade that is named for its camera clip", f"{shot.name}: {place}")
    )
    return replace(shot, claims=claims, record=record)


def _shots(
    spellings: dict[str, list[Claim]], spec: GradesSpec, luts: LutExaminer, remarks: list[Remark]
) -> list[ShotGrade]:
    """One, unless the spellings are different media, each with a grade of its own."""

    def shot(
        names: Sequence[str], others: Sequence[str] = (), later: bool = spec.conflicts == "later"
    ) -> ShotGrade:
        claims = sorted((claim for name in names for claim in spellings[name]), key=lambda claim: claim.file)
        return ShotGrade(
            names[0], [*names[1:], *others], claims, Record.of(names[0], claims, later=later), luts
        )

    names = sorted(spellings, key=lambda name: (not _is_listed(spellings[name]), len(name), name))
    bare = without_media_suffix(names[0])
    if len(names) > 1:
        try:
            shot(names, later=False)
        except ConflictError as error:
            if error.is_in_one_file or bare not in names:
                with suppress(ConflictError):
                    apart = [shot([name]) for name in names]
                    text = (
                        "Names that differ only by a media suffix have different grades, and stay two shots"
                    )
                    remarks.append(Remark(WARNING + text, " and ".join(names[:2])))
                    return apart
    return [shot(names, [bare] * (bare not in names))]


def _usable(shots: Sequence[ShotGrade], faults: list[BakeError]) -> dict[str, ShotGrade]:
    """A title or a slug may be called anything, so a bad name is a fault only if it has a grade."""

    def matters(shot: ShotGrade) -> bool:
        return bool(shot.record.steps or shot.record.lut) and _is_listed(shot.claims)

    ordered = sorted(shots, key=lambda shot: not matters(shot))
    folded: dict[str, ShotGrade] = {}
    usable = {}
    for name, shot in [(s.name, s) for s in ordered] + [(n, s) for s in ordered for n in s.spellings]:
        try:
            check_graded_name(name)
            if (other := folded.setdefault(name.casefold(), shot)) is not shot:
                raise BakeError(
                    f'"{name}" differs only in case from "{other.name}" in {other.source}, so Windows and '
                    "macOS would mix their grades up. Rename one."
                )
            usable[name] = shot
        except BakeError as error:
            faults += [BakeError(f"{shot.source}: {error}")] * (name == shot.name and matters(shot))
    return usable
