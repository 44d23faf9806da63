"""Which plates are which shot's."""

import glob
import os
import re
import unicodedata
from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from bake import limits
from bake.grades.shot_names import shots_in_path
from bake.plates.images import IMAGE_SUFFIXES
from bake.plates.sequences import parse_pattern

PLACEHOLDER = "{shot}"
_FRAME = re.compile(r"(?<=[._])\d{3,9}(?=\.\w+$)")


class ShotPlate(NamedTuple):
    path: Path  # an image, or a sequence with ####
    spelling: str  # of the shot's name in it


def plates_by_pattern(
    pattern: Path, known: Mapping[str, str | None]
) -> tuple[dict[str, ShotPlate], list[str]]:
    """`known` gives the shot for each name. Also returns the other names that fit in the place of {shot}."""
    parts = pattern.parts
    first = next(index for index, part in enumerate(parts) if PLACEHOLDER in part)
    frames = parse_pattern(pattern) if first == len(parts) - 1 else None
    pieces = [frames.head, frames.tail] if frames else [parts[first]]
    shape = f"-?[0-9]{{{frames.digits if frames else 1},}}".join(map(re.escape, pieces))
    shape = shape.replace(re.escape(PLACEHOLDER), "(.+)", 1).replace(re.escape(PLACEHOLDER), r"(?:\1)")
    folder = Path(*parts[:first])
    listed = os.listdir(folder) if os.path.isdir(folder) else []  # noqa: PTH112, PTH208 (never raises)
    names = sorted({found[1] for each in listed if each[0] != "." and (found := re.fullmatch(shape, each))})
    plates, others = dict[str, ShotPlate](), []
    for name in names:
        path = Path(str(pattern).replace(PLACEHOLDER, name))
        if first == len(parts) - 1 or _has_files(path):
            if shot := known.get(unicodedata.normalize("NFC", name)):
                plates.setdefault(shot, ShotPlate(path, name))
            else:
                others.append(name)
    return plates, others


def _has_files(path: Path) -> bool:
    frames = parse_pattern(path)
    return os.path.isfile(path) or bool(frames and frames.folder.is_dir() and frames.existing())  # noqa: PTH113


def sequences_under(folder: Path) -> list[Path]:
    """The images at any depth, with #### for a frame's number."""
    found = islice(glob.iglob("**/*.*", root_dir=folder, recursive=True), 10 * limits.MAX_FRAMES)  # noqa: PTH207
    images = (name for name in found if name.lower().endswith(IMAGE_SUFFIXES))
    return [
        folder / name for name in sorted({_FRAME.sub(lambda n: "#" * len(n[0]), each) for each in images})
    ]


def plates_in_folder(folder: Path, known: Mapping[str, str | None]) -> dict[str, ShotPlate]:
    """Each shot's first image or sequence, of those whose file or folder is named for it."""
    plates: dict[str, ShotPlate] = {}
    for path in sequences_under(folder):
        for name in shots_in_path(path.relative_to(folder), known)[:1]:
            if shot := known[name]:
                plates.setdefault(shot, ShotPlate(path, name))
    return plates


def middle_frame(path: Path) -> Path:
    frames = None if os.path.lexists(path) else parse_pattern(path)
    numbers = frames.existing() if frames else []
    return frames.path(numbers[len(numbers) // 2]) if frames and numbers else path
