"""Reads a recipe file."""

import os
from collections.abc import Mapping
from pathlib import Path

from pydantic import ValidationError

from bake import limits
from bake.errors import BakeError
from bake.formats.text import read_text
from bake.formats.toml.coercion import fold_key
from bake.formats.toml.syntax import key_lines, parse
from bake.ocio.blender import blender_config
from bake.recipe.messages import Origin
from bake.recipe.plan import Plan
from bake.recipe.schema import LISTS, Recipe, default_text


def given_keys(base: str | None, profile: str | None) -> dict[str, str]:
    """From a command's options, whose paths do not start at the recipe's folder."""
    if base and "://" not in base and base.lower() != "blender":
        if not os.path.lexists(base):
            raise BakeError(f"There is no base {base}. Give a config's file, a Blender's path, or blender.")
        base = Path(base).absolute().as_posix()
    return {key: value for key, value in (("base", base), ("profile", profile)) if value}


def load_plan(path: Path | None = None, given: Mapping[str, str] | None = None) -> Plan:
    """The recipe at `path`, or the one inside the package. `given` are keys from the command line."""
    if path is None:
        name, text, folder = "The built-in recipe", default_text(), Path()
    else:
        path = Path(path)
        name, text, folder = str(path), read_text(path, limits.MAX_RECIPE_BYTES), path.parent
    given = dict(given or {})
    data = {
        key: value for key, value in parse(text, LISTS, name).items() if fold_key(key) not in given
    } | given
    lines = {place: line for place, line in key_lines(text, LISTS).items() if place[0] not in given}
    origin = Origin(name, data, lines, given)
    for key in (key for key, base in data.items() if fold_key(key) == "base" and isinstance(base, str)):
        with origin.blaming(key):
            data[key] = blender_config(data[key], folder) or data[key]
    return plan_from(origin, folder, path)


def plan_from(origin: Origin, folder: Path, source: Path | None) -> Plan:
    try:
        recipe = Recipe.model_validate(origin.data)
    except ValidationError as error:
        raise BakeError(origin.explain(error)) from error
    return Plan(recipe, folder, source, origin)
