"""`shots/NAME.json`: what was measured on a shot's plates. The plates are never needed again."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from bake import limits
from bake.errors import BakeError
from bake.formats.atomic import write_file
from bake.formats.text import read_text
from bake.reference.gamuts import Gamut, Xy
from bake.reference.reinhard import Reinhard
from bake.reference.sikudova.chroma import ChromaMethod
from bake.reference.sikudova.framework import Analysis
from bake.reference.sikudova.lightness import CuspAlignment

SHOTS = Path("shots")
DEFAULT = "default"  # stands for the neutral analysis, when $SHOT is not set

_SAFE = re.compile(r"[A-Za-z0-9]([A-Za-z0-9_.-]{0,62}[A-Za-z0-9_-])?")
_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(\..*)?", re.IGNORECASE)
_Positive = Annotated[float, Field(ge=1e-20, le=1e20)]
_Distance = Annotated[float, Field(ge=0, le=1e6)]


class _Record(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class _Gamut(_Record):
    red: Xy
    green: Xy
    blue: Xy
    white: Xy


class _Alignment(_Record):
    above: _Distance
    below: _Distance


class Shot(_Record):
    """The file's name is the shot's, so a copy of the file is another shot."""

    version: Literal[1] = 1
    plates: tuple[str, ...]  # as they were typed; this and the next two are only a record
    frames: int
    chroma: ChromaMethod
    gamut: _Gamut
    peak: float = Field(gt=0, le=limits.MAX_NITS)  # in nits
    gain: _Positive
    scene_white: _Positive
    cusp_alignment: _Alignment | None  # null for the photographic operator
    chroma_scales: tuple[Annotated[float, Field(ge=1, le=1e6)], ...] = Field(min_length=1)

    @classmethod
    def of(cls, analysis: Analysis, plates: Sequence[str], frames: int, chroma: ChromaMethod) -> Self:
        return cls(
            plates=tuple(plates),
            frames=frames,
            chroma=chroma,
            gamut=_Gamut(**asdict(analysis.gamut)),
            peak=100 * analysis.curve.peak,
            gain=analysis.curve.gain,
            scene_white=analysis.curve.white,
            cusp_alignment=_Alignment(**asdict(analysis.alignment)) if analysis.alignment else None,
            chroma_scales=analysis.chroma_scales,
        )

    @property
    def analysis(self) -> Analysis:
        return Analysis(
            Gamut(**dict(self.gamut)),
            Reinhard(self.gain, self.scene_white, self.peak / 100),
            CuspAlignment(**dict(self.cusp_alignment)) if self.cusp_alignment else None,
            self.chroma_scales,
        )


def check_name(name: str) -> None:
    """A shot's name is a file's name, and a value of $SHOT that OpenColorIO must take as it stands."""
    if not _SAFE.fullmatch(name):
        raise BakeError(
            f"{name!r} cannot be a shot's name. Use up to 64 of A-Z, a-z, 0-9, _, - and ., "
            "starting with a letter or digit, and not ending with a dot."
        )
    if name.lower() == DEFAULT:
        raise BakeError(f'"{name}" stands for the shot when $SHOT is not set. Choose another name.')
    if _DEVICE.fullmatch(name):
        raise BakeError(f'Windows cannot have a file called "{name}". Choose another name for the shot.')


def shot_path(folder: Path, name: str) -> Path:
    """Where a shot is kept, if it may be written there: only an earlier analysis of it may be replaced."""
    check_name(name)
    path = folder / SHOTS / f"{name}.json"
    for other in _files(folder):
        if other.name == path.name:
            read_shot(path)
        elif other.name.lower() == path.name.lower():
            raise BakeError(f'{other} differs from "{name}" only in case. Use its name, or another one.')
    return path


def write_shot(folder: Path, name: str, shot: Shot) -> Path:
    path = shot_path(folder, name)
    write_file(path, f"{shot.model_dump_json(indent=1)}\n".encode())
    return path


def read_shot(path: Path) -> Shot:
    text = read_text(path, limits.MAX_SHOT_BYTES)
    try:
        data = json.loads(text)
        version = data.get("version") if isinstance(data, dict) else None
        if not isinstance(version, int) or version <= 1:
            shot = Shot.model_validate(data)
            _ = shot.analysis  # checks the gamut
            return shot
    except ValidationError as error:
        first = error.errors()[0]
        raise _damaged(path, ".".join(map(str, first["loc"])) or "top level", first["msg"]) from error
    except json.JSONDecodeError as error:
        raise _damaged(path, f"line {error.lineno}", error.msg) from error
    except (ValueError, RecursionError) as error:
        raise _damaged(path, "a value", str(error).partition(". ")[0]) from error
    raise BakeError(f"{path} is version {version}, from a later release. Upgrade ocio-bake.")


def read_shots(folder: Path) -> dict[str, Shot]:
    """The shots of a build folder, in the order of their names."""
    paths: dict[str, Path] = {}
    for path in _files(folder):
        try:
            check_name(path.stem)
        except BakeError as error:
            raise BakeError(f"{path}: {error}") from error
        if (other := paths.setdefault(path.stem.lower(), path)) != path:
            raise BakeError(f"{other} and {path} differ only in case, which OpenColorIO ignores. Rename one.")
    return {path.stem: read_shot(path) for path in paths.values()}


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in (folder / SHOTS).glob("*.json") if not path.name.startswith("."))


def _damaged(path: Path, place: str, fault: str) -> BakeError:
    return BakeError(
        f"{path} is not a shot's analysis ({place}: {fault}). Remove it, and run `bake shot` again."
    )
