"""Frame ranges, and file names with a place for the frame number."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from bake import limits
from bake.errors import BakeError
from bake.names import composed

_NUMBER = r"-?[0-9]{1,9}"
_RANGE = re.compile(rf"({_NUMBER})(?:\s*-\s*({_NUMBER})(?:\s*[x:]\s*([0-9]{{1,9}}))?)?", re.IGNORECASE)
_LISTED_RANGES = 20
_PLACE = re.compile(r"#+(?![#0-9])|%(?:0([0-9]{1,2}))?d(?![a-zA-Z])")  # not in "take#2" or "50%done"


class Frame(NamedTuple):
    source: Path
    output: Path


class Listing(NamedTuple):
    frames: list[Frame]
    missing: list[int]  # the numbers that were asked for and have no file


@dataclass(frozen=True)
class Pattern:
    folder: Path
    head: str
    digits: int
    tail: str

    def path(self, number: int) -> Path:
        return self.folder / f"{self.head}{number:0{self.digits}d}{self.tail}"

    def number(self, name: str) -> int | None:
        """Of the frame that has this file name, if any. A file system may ignore case and accents' form."""
        head, tail = (re.escape(composed(part)) for part in (self.head, self.tail))
        found = re.fullmatch(f"{head}({_NUMBER}){tail}", composed(name))
        if not found or composed((path := self.path(int(found[1]))).name) != composed(name):
            return None
        with suppress(OSError):
            if path.name == name or path.samefile(self.folder / name):
                return int(found[1])
        return None

    def as_stored(self) -> "Pattern":
        """With its accents in the form that the folder has, as after a copy from macOS."""
        forms = (
            Pattern(self.folder, normalize(f, self.head), self.digits, normalize(f, self.tail))
            for f in ("NFD", "NFC")
        )
        if (self.head + self.tail).isascii() or self.existing():
            return self
        return next((each for each in forms if each.existing()), self)

    def existing(self) -> list[int]:
        """The numbers of the frames that are in the folder."""
        try:
            numbers = [self.number(entry.name) for entry in self.folder.iterdir()]
        except OSError as error:
            raise BakeError(f"Cannot read {self.folder}: {error.strerror}. Check the path.") from error
        return sorted({number for number in numbers if number is not None})


def parse_pattern(path: Path) -> Pattern | None:
    """The sequence that a name such as `plate.####.exr` or `plate.%04d.exr` stands for, if it is one."""
    places = list(_PLACE.finditer(path.name))
    if not places:
        return None
    if len(places) > 1:
        raise BakeError(f"{path} has {len(places)} places for a frame number. Keep one.")
    (place,) = places
    digits = len(place[0]) if place[0].startswith("#") else int(place[1] or 1)
    return Pattern(path.parent, path.name[: place.start()], digits, path.name[place.end() :])


def parse_frames(text: str) -> list[int]:
    """The frames of `1001-1100`, `1001-1100x2` or `1,5,10-12`, in order and once each.

    Farms write the step after a colon, which is taken too.
    """
    ranges = []
    for item in text.split(","):
        if (found := _RANGE.fullmatch(item.strip())) is None:
            raise BakeError(f'--frames: "{item}" is not a range. Write 1001-1100, 1001-1100x2 or 1,5,10-12.')
        first, last, step = int(found[1]), int(found[2] or found[1]), int(found[3] or 1)
        if last < first or step == 0:
            raise BakeError(f'--frames: "{item}" has no frames. Count upwards, in steps of 1 or more.')
        ranges.append(range(first, last + 1, step))
    if sum(map(len, ranges)) > limits.MAX_FRAMES:
        raise BakeError(f"--frames: {text} is over the limit of {limits.MAX_FRAMES:,} frames. Split it up.")
    return sorted(set().union(*ranges))


def spell_frames(numbers: Sequence[int]) -> str:
    """Rising numbers as the ranges that `parse_frames` reads, cut short if there are many."""
    ranges, start = list[str](), 0
    while start < len(numbers) and len(ranges) < _LISTED_RANGES:
        end, step = start, numbers[min(start + 1, len(numbers) - 1)] - numbers[start]
        while end + 1 < len(numbers) and numbers[end + 1] - numbers[end] == step:
            end += 1
        if step != 1 and end - start < 2:
            end = start
        rest = f"-{numbers[end]}" + f"x{step}" * (step > 1)
        ranges.append(f"{numbers[start]}" + rest * (end > start))
        start = end + 1
    return ",".join(ranges) + f" and {len(numbers) - start:,} more" * (start < len(numbers))


def list_frames(source: Path, output: Path, frames: str | None, *, keep_outputs: bool = False) -> Listing:
    """The files to read and write: one pair, or a sequence, which without `frames` is all that is there.

    With `keep_outputs`, a frame whose output is there is not missing.
    """
    numbers = None if frames is None else parse_frames(frames)
    reading = None if numbers is None and os.path.lexists(source) else parse_pattern(source)
    if reading is None:
        if numbers is not None or (parse_pattern(output) and not parse_pattern(source)):
            raise BakeError(f"{source} is not a sequence. Put #### or %04d in place of its frame number.")
        _refuse_overlap([source], [Frame(source, output)])
        return Listing([Frame(source, output)], [])
    present = (reading := reading.as_stored()).existing()
    if not present:
        raise BakeError(f"No file matches {source}. Check the path, and that there is one # for each digit.")
    numbers = numbers or present
    writing = parse_pattern(output)
    if writing is None and len(numbers) > 1:
        raise BakeError(f"{output} names one file for {len(numbers)} frames. Put #### or %04d in it.")
    found = set(present)
    if keep_outputs and writing and os.path.isdir(writing.folder):  # noqa: PTH112 (never raises)
        found.update(writing.existing())
    pairs = [Frame(reading.path(n), writing.path(n) if writing else output) for n in numbers if n in found]
    # Frames outside the range count too, and missing ones: another machine may be reading or writing them.
    named = {reading.number(pair.output.name) for pair in pairs}.intersection(numbers)
    _refuse_overlap((reading.path(n) for n in {*present, *named} if n is not None), pairs)
    return Listing(pairs, [number for number in numbers if number not in found])


def _identity(path: Path) -> object:
    """Equal for all names of one file, whether or not it is there yet."""
    real = os.path.realpath(path)  # first, as `new/../plate.exr` is `plate.exr` once `new` has been made
    try:
        status = Path(real).stat()
    except OSError:
        return os.path.normcase(real)
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(real)


def _refuse_overlap(sources: Iterable[Path], frames: Sequence[Frame]) -> None:
    inputs = {_identity(source): source for source in sources}
    for frame in frames:
        if source := inputs.get(_identity(frame.output)):
            raise BakeError(
                f"Writing {frame.output} would overwrite the input {source}. Choose another name."
            )
