"""Decides one shot's grade from all that a turnover says of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from bake.errors import BakeError
from bake.formats.cdl import Cdl
from bake.grades.entries import Entry
from bake.grades.remarks import WARNING, Remark
from bake.grades.steps import GradeStep, same_cdl
from bake.grades.turnover import Claim


class ConflictError(BakeError):
    def __init__(self, shot: str, one: Claim, other: Claim) -> None:
        self.is_in_one_file = one.file == other.file
        kind = "LUTs" if one.entry.kind in ("lut", "whole") else "grades"
        if _disagree_on_applied(one.entry, other.entry):
            fault, fix = (
                "a look that is marked as applied in only one AMF",
                'set applied = "ignore" for camera originals',
            )
        elif self.is_in_one_file:
            fault, fix = (
                f"two different {kind}",
                'name the shots by what tells them apart, such as name = "event"',
            )
        else:
            fault, fix = f"two different {kind}", 'set conflicts = "later" so that the later file wins'
        super().__init__(
            f'The shot "{shot[:80]}" has {fault}: in {one.entry.place} and in {other.entry.place}. '
            f"Remove one, or {fix}."
        )


@dataclass
class Record:
    """With `later`, a later file replaces what an earlier one has in its place."""

    shot: str
    later: bool
    steps: Sequence[GradeStep] = ()  # the applied ones too
    lut: GradeStep | None = None  # follows them
    places: list[str] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    @classmethod
    def of(cls, shot: str, claims: Sequence[Claim], *, later: bool) -> "Record":
        """A clip with no grade takes nothing away."""
        record = cls(shot, later)
        graded = [claim for claim in claims if claim.entry.steps or claim.entry.hides_a_look]
        grade = record._settled([claim for claim in graded if claim.entry.kind in ("cdl", "chain")])
        lut = record._settled([claim for claim in graded if claim.entry.kind in ("lut", "whole")])
        if grade and lut and lut.kind == "whole":
            record._note("A shot's LUT holds its grade, so no other was applied", lut)
            grade = None
        record.steps = grade.steps if grade else ()
        if lut and not any(step.is_like(lut.steps[0]) for step in record.steps):
            record.lut = lut.steps[0]
        record.places = [entry.place for entry in (grade, lut) if entry] or [claims[0].entry.place]
        return record

    def _note(self, text: str, entry: Entry) -> None:
        self.remarks.append(Remark(text, entry.place))

    def _settled(self, claims: Sequence[Claim]) -> Entry | None:
        if not self.later:
            return self._agreed(claims) if claims else None
        files, current = [list(group) for _, group in groupby(claims, lambda claim: claim.file)], None
        for group in files:
            new = self._agreed(group) if group is files[-1] else group[-1].entry
            current = new if current is None else self._joined(current, new) or self._replaced(current, new)
        return current

    def _agreed(self, claims: Sequence[Claim]) -> Entry:
        # Programs give an ungraded clip a neutral CDL.
        real = [claim for claim in claims if not _is_neutral(claim.entry)] or claims
        if len(real) < len(claims):
            neutral = next(claim.entry for claim in claims if _is_neutral(claim.entry))
            self._note("A neutral CDL was taken for no grade, where the shot has another", neutral)
        first, *others = sorted(
            real, key=lambda claim: (-len(claim.entry.steps), claim.entry.kind != "chain")
        )
        entry = first.entry
        for claim in others:
            if (joined := self._joined(entry, claim.entry)) is None:
                raise ConflictError(self.shot, *sorted((first, claim), key=claims.index))
            entry = joined
        return entry

    def _joined(self, one: Entry, other: Entry) -> Entry | None:
        """Both as one grade, if they agree."""
        if one.kind == other.kind == "chain":
            return _richer_chain(one, other)
        if "chain" in (one.kind, other.kind):
            return self._with_cdl(*((one, other) if one.kind == "chain" else (other, one)))
        a, b = one.steps[0], other.steps[0]
        if not (a.is_like(b) and a.space == b.space):
            return None
        return other if isinstance(a.source, Cdl) and len(repr(b.source)) > len(repr(a.source)) else one

    def _with_cdl(self, chain: Entry, cdl: Entry) -> Entry | None:
        (step,) = cdl.steps
        if same := next((each for each in chain.steps if each.is_like(step)), None):
            if same.is_applied:
                self._note("A CDL that an AMF marks as applied was not applied again", cdl)
            elif same.space != step.space:
                text = f"A CDL is in {same.space}, as its AMF says, and not in {step.space}; check `space`"
                self._note(WARNING + text, cdl)
            return chain
        # Any other look may hold the CDL already, and its place among them would be a guess.
        if not all(each.is_applied or each.is_standard for each in chain.steps):
            return None
        if chain.hides_a_look or not all(each.is_standard for each in chain.steps):
            text = f"{WARNING}A CDL was applied on top of another look, which an AMF marks as applied"
            self.remarks.append(Remark(text, f"{cdl.place} and {chain.place}"))
        return chain._replace(steps=[*chain.steps, step], place=f"{chain.place} and {cdl.place}")

    def _replaced(self, old: Entry, new: Entry) -> Entry:
        """A new CDL takes the place of a chain's own, and leaves its other looks."""
        if old.kind != "chain" or new.kind != "cdl":
            self._note("A later file replaced a shot's grade", new)
            return new
        steps, (step,) = list(old.steps), new.steps
        waiting = [index for index, each in enumerate(steps) if not (each.is_applied or each.is_standard)]
        cdls = [index for index in waiting if isinstance(steps[index].source, Cdl)]
        if cdls:
            steps[cdls[-1]] = step._replace(space=steps[cdls[-1]].space)
            self._note("A later file replaced a shot's CDL, and its AMF's other looks were kept", new)
        else:
            steps.insert(waiting[0], step)
            self._note("A later file's CDL was put before the looks of the shot's AMF", new)
        return old._replace(steps=steps, place=f"{old.place} and {new.place}")


def _is_neutral(entry: Entry) -> bool:
    source = entry.steps[0].source if entry.kind == "cdl" else None
    return isinstance(source, Cdl) and same_cdl(source, Cdl())


def _disagree_on_applied(one: Entry, other: Entry) -> bool:
    pairs = ((a, b) for a in one.steps for b in other.steps if one.kind == other.kind == "chain")
    return any(a.is_applied != b.is_applied and a.is_like(b) for a, b in pairs)


def _richer_chain(one: Entry, other: Entry) -> Entry | None:
    """The one that has all the other's steps to apply, in their order."""
    if _disagree_on_applied(one, other):
        return None
    for whole, part in ((one, other), (other, one)):
        rest = iter(whole.steps)
        waiting = (step for step in part.steps if not step.is_applied)
        if all(any(step.is_like(each) and step.space == each.space for each in rest) for step in waiting):
            applied = [
                step for step in part.steps if step.is_applied and not any(map(step.is_like, whole.steps))
            ]
            hidden = whole.hides_a_look or part.hides_a_look
            return whole._replace(steps=[*applied, *whole.steps], hides_a_look=hidden)
    return None
