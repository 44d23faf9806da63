"""A shot's frames, read one at a time however many there are."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from bake.errors import BakeError
from bake.ocio.spaces import Spaces
from bake.plates import images
from bake.plates.sequences import parse_pattern
from bake.progress import Report, silent
from bake.reference.arrays import Image


class Plates:
    """Each call goes through the frames again, in ACES2065-1. `passes` is for the progress report."""

    def __init__(
        self,
        names: Sequence[Path],
        space: str | None = None,
        passes: int = 1,
        report: Report = silent,
        layer: str | None = None,
        spaces: Spaces | None = None,
    ) -> None:
        # A frame that is named twice counts once.
        self.paths = list({path.resolve(): path for name in names for path in _expand(name)}.values())
        self._reading, self._report = (space, layer, spaces), report
        self._done, self._total = 0, passes * len(self.paths)
        self._notes: dict[str, str] = {}

    @property
    def notes(self) -> list[str]:
        """How the plates were read: a sentence for the first one in each colour space."""
        return list(self._notes.values())

    def __call__(self) -> Iterator[Image]:
        for path in self.paths:
            picture = images.load_scene(path, *self._reading)
            self._notes.setdefault(picture.note.replace(path.name, "", 1), picture.note)
            colours = picture.colours
            del picture  # its other channels may be far larger
            yield colours
            self._done += 1
            self._report(self._done, self._total, path.name)


def _expand(name: Path) -> list[Path]:
    if os.path.lexists(name):
        return [name]
    if (pattern := parse_pattern(name)) is None:
        raise BakeError(f"There is no plate {name}. Check the path.")
    pattern = pattern.as_stored()
    if not (numbers := pattern.existing()):
        raise BakeError(f"No file matches {name}. Check the path, and that there is one # for each digit.")
    return [pattern.path(number) for number in numbers]
