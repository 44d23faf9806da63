"""Says where in a recipe a fault lies, and puts pydantic's findings into plain words."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from bake.errors import BakeError
from bake.formats.toml.coercion import KeyedError, UnknownKeyError, declared, fold_key
from bake.formats.toml.syntax import Place
from bake.recipe.schema import LISTS, RENDERINGS, Recipe

_MOST_FAULTS = 10
_WANTED = {  # by the first word of pydantic's error type
    "string": "text in quotes",
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "tuple": "a list in [brackets]",
    "list": "a list in [brackets]",
    "model": "a table",
    "dict": "a table",
}
_BOUNDS = {
    "greater_than": "more than {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "less than {lt:g}",
    "less_than_equal": "at most {le:g}",
    "string_too_short": "some text",
    "string_too_long": "at most {max_length} characters",
    "too_short": "a list of at least {min_length}",
    "too_long": "a list of at most {max_length}",
    "literal_error": "{expected}",
}


@dataclass(frozen=True)
class Origin:
    """Where a recipe came from: its file's name, its tables as they were read, and the lines of its keys."""

    name: str
    data: Mapping[str, Any]
    lines: Mapping[Place, int] = field(default_factory=dict)
    given: Mapping[str, str] = field(default_factory=dict)  # the keys that came from the command line

    def at(self, *place: str | int) -> str:
        """Such as `show.toml, line 9, view "Monitor", key "peak"`."""
        folded = tuple(fold_key(step) if isinstance(step, str) else step for step in place)
        known = (self.lines.get(folded[:length]) for length in range(len(place), 0, -1))
        line = next(filter(None, known), None)
        parts = [self.name, *([f"line {line}"] if line else [])]
        if len(place) > 1 and place[0] in LISTS and isinstance(place[1], int):
            name = _inside(_inside(_inside(self.data, place[0]), place[1]), "name")
            parts.append(f"{place[0]} {_shown(name) if name and isinstance(name, str) else place[1] + 1}")
            place = place[2:]
        if keys := [step for step in place if isinstance(step, str)]:
            parts.append(f"key {_shown('.'.join(keys))}")
        return ", ".join(parts)

    @contextmanager
    def blaming(self, *place: str | int) -> Iterator[None]:
        """Put the place in front of the message of any fault in the block."""
        try:
            yield
        except BakeError as error:
            raise BakeError(f"{self.at(*place)}: {error}") from error

    def explain(self, error: ValidationError) -> str:
        """One line for each fault."""
        faults: dict[Place, list[ErrorDetails]] = {}
        for detail in error.errors()[: 20 * _MOST_FAULTS]:
            faults.setdefault(self._place(detail), []).append(detail)
        # A fault inside a table or list also shows up as a fault of the whole, which says less.
        outer = {place[:length] for place in faults for length in range(len(place))}
        places = [place for place in faults if place not in outer][:_MOST_FAULTS]
        return "\n".join(f"{self.at(*place)}: {_sentence(place, faults[place])}" for place in places)

    def _place(self, detail: ErrorDetails) -> Place:
        """The error's location, without the labels that pydantic adds for the members of unions."""
        place: list[str | int] = []
        node: Any = self.data
        for depth, step in enumerate(detail["loc"], 1):
            label = depth == 3 and place[0] == "view" and step in RENDERINGS and depth < len(detail["loc"])
            inner = None if label else _inside(node, step)
            if inner is not None or (detail["type"] == "missing" and depth == len(detail["loc"])):
                place.append(step)
                node = inner
        cause = detail.get("ctx", {}).get("error")
        return (*place, cause.key) if isinstance(cause, KeyedError) else tuple(place)


def _inside(node: Any, step: str | int) -> Any:
    if isinstance(step, int):
        items = node if isinstance(node, list) else [node]
        return items[step] if step < len(items) else None
    if isinstance(node, Mapping):
        return next((value for key, value in node.items() if fold_key(key) == fold_key(step)), None)
    return None


def _shown(value: Any) -> str:
    text = f"{value:g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 80 else f"{text[:77]}..."


def _sentence(place: Place, details: list[ErrorDetails]) -> str:
    """`details` has an entry for each type that the key allows."""
    wanted = []
    out_of_range = [detail for detail in details if detail["type"].startswith(("greater", "less", "too_"))]
    for detail in out_of_range or details:  # the right type with the wrong value says most
        kind, context = detail["type"], detail.get("ctx", {})
        if isinstance(cause := context.get("error"), UnknownKeyError):
            return _elsewhere(place, fold_key(cause.key)) or str(cause)
        if cause is not None:
            return str(cause)
        if kind == "too_short" and not context["actual_length"]:
            return "The list is empty. Give at least one."
        if kind == "missing":
            return (
                "A value is missing from the list."
                if isinstance(place[-1], int)
                else "It is missing. Add it."
            )
        phrase = _BOUNDS[kind].format(**context) if kind in _BOUNDS else _WANTED.get(kind.split("_")[0])
        if phrase is None:
            return f"{detail['msg']}."
        wanted.append(phrase.replace("'", '"'))
    if place == ("tolerance",):
        return "At the top of a recipe this is a table, [tolerance]. One number belongs under a [[view]]."
    given = details[0]["input"]
    if fold_key(str(place[-1])) in ("gamut", "source_gamut"):
        return 'Give a name such as "P3-D65", or { red = [x, y], green = [x, y], blue = [x, y] }.'
    found = f"a list of {len(given)}" if isinstance(given, list) else _shown(given)
    return f"Give {' or '.join(dict.fromkeys(wanted))}, not {found}."


def _elsewhere(place: Place, key: str) -> str | None:
    """What to do with a key that is real, but not in this table."""
    owners = " or ".join(f'"{name}"' for name, model in RENDERINGS.items() if key in declared(model))
    if len(place) == 1 and owners:
        return "This key belongs to a view. Put it under a [[view]] line."
    if len(place) == 3 and place[0] == "view" and owners:
        return f"This key needs rendering = {owners}."
    if len(place) > 1 and key in declared(Recipe).keys() - LISTS:
        return "This key belongs at the top of the recipe, before the first table."
    return None
