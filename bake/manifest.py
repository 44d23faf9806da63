"""The record of a finished build, which lets later commands find its recipe and check its files."""

from dataclasses import dataclass
from pathlib import Path

from bake.lattice.baker import Quality
from bake.recipe.plan import Plan


@dataclass(frozen=True)
class LutFile:
    path: Path
    sha256: str


@dataclass(frozen=True)
class BuiltView:
    size: int
    forward: LutFile
    inverse: LutFile


@dataclass(frozen=True)
class Build:
    folder: Path
    config: Path
    plan: Plan
    quality: Quality
    views: dict[str, BuiltView]  # by view name
    version: str  # of the release that built it
