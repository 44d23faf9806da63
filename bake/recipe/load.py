"""Reads a recipe file."""

import tomllib
from importlib.resources import files
from pathlib import Path
from typing import Any

from bake import limits
from bake.formats.text import read_text
from bake.recipe.plan import Plan
from bake.recipe.schema import Recipe


def default_text() -> str:
    return files("bake").joinpath("data", "default.toml").read_text("utf-8")


def load_plan(path: Path | None = None) -> Plan:
    """The recipe at `path`, or the one inside the package."""
    text = default_text() if path is None else read_text(path, limits.MAX_RECIPE_BYTES)
    return Plan(Recipe.model_validate(tomllib.loads(text)), Path() if path is None else path.parent, path)


def plan_from(data: dict[str, Any], folder: Path, origin: Path, source: Path | None) -> Plan:
    return Plan(Recipe.model_validate(data), folder, source)
