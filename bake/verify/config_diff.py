"""What differs between two configs: names, roles, rules and pixels. Descriptions and order do not count."""

from collections.abc import Callable, Collection, Iterator, Mapping
from pathlib import Path
from typing import Literal

import numpy as np
import PyOpenColorIO as ocio
from pydantic import BaseModel

from bake.errors import BakeError
from bake.measure.colour_sets import scene_sets
from bake.measure.config_colours import DISPLAY, SCENE, quick, scene_light
from bake.measure.stats import Stats
from bake.names import quoted
from bake.ocio.config_io import FAILURES, all_spaces, all_views, open_config, undisturbed
from bake.ocio.items import LOOK, NAMED, SPACE, Item, items
from bake.ocio.processors import content_id, inverted, ops_function
from bake.progress import Report, silent
from bake.reference.arrays import Colours
from bake.verify.comparison import EXACT, OWN_VALUES, Comparison, Subject

_WORST = 10 * EXACT  # for any one colour
_COLOURS = 20_000
_MEASURES = ("forward", "greys", "inverse")


class Change(BaseModel):
    kind: str  # "colour space", "alias", "display", "view", "look", "named transform", "role" or "setting"
    change: Literal["added", "removed", "renamed", "changed"]
    name: str
    display: str | None = None  # of a view
    new_name: str | None = None
    delta_e: Stats | None = None
    is_inverse: bool = False  # only its inverse changed
    detail: str = ""


def diff_configs(first: str, second: str, report: Report = silent) -> tuple[list[Change], list[str]]:
    """The changes, and what could not be compared. Each is a file's path or an ocio:// name."""
    a, b = (open_config(name if name.startswith("ocio://") else Path(name)) for name in (first, second))
    with undisturbed(), np.errstate(all="ignore"):
        differ = _Differ(a, b, second, report)
        return list(differ.changes()), differ.unmeasured


class _Differ:
    def __init__(self, a: ocio.Config, b: ocio.Config, name: str, report: Report) -> None:
        self._a, self._b, self._report = a, b, report
        self._comparison = Comparison(a, b, name, wanted=_MEASURES, colours=_COLOURS)
        self._renamed: dict[str, str] = {}  # colour spaces
        self.unmeasured: list[str] = []

    def changes(self) -> Iterator[Change]:
        for done, kind in enumerate((SPACE, LOOK, NAMED)):
            self._report(done, 4, kind)
            yield from self._items(kind)
        self._report(3, 4, "view")
        yield from self._views()
        yield from self._roles()
        yield from self._settings()

    def _pairs(
        self,
        old: Collection[str],
        new: Collection[str],
        named: Callable[[str], str],
        subject: Callable[[str, str], Subject],
    ) -> Iterator[tuple[str | None, str | None]]:
        """By name, then by alias, and then by pixels. What is left was removed or added."""
        pairs = {key: key for key in old if key in new}
        free = [key for key in new if key not in pairs]
        for key in (each for each in old if each not in pairs):
            if (other := named(key)) in free:
                pairs[key] = other
                free.remove(other)
        left = [key for key in old if key not in pairs]
        if left and free:
            marks = {other: self._mark(subject(left[0], other), is_own=True) for other in free}
            for key in left:
                mark = self._mark(subject(key, free[0] if free else next(iter(marks))), is_own=False)
                near = (each for each in free if np.allclose(marks[each], mark, 1e-3, 1e-4))
                if found := next((each for each in near if not self._measured("", subject(key, each))), None):
                    pairs[key] = found
                    free.remove(found)
        yield from ((key, pairs.get(key)) for key in old)
        yield from ((None, key) for key in free)

    def _mark(self, subject: Subject, *, is_own: bool) -> Colours:
        """A few results, by which to find likely twins quickly."""
        config = self._comparison.other if is_own else self._comparison.source.config
        found = quick(config, (subject.ours if is_own else subject.theirs)[0])
        colours = scene_sets()["natural"][:8].clip(0, 1)
        return (
            ops_function(found.createGroupTransform())(colours) if found else np.full(colours.shape, np.nan)
        )

    def _measured(self, label: str, subject: Subject) -> dict[str, object]:
        """The fields of a change, or none if the pixels are the same."""
        configs, ids = (self._comparison.source.config, self._comparison.other), []
        for config, both in zip(configs, (subject.theirs, subject.ours), strict=True):
            ids.append([_identity(config, each) for each in both])
        if ids[0] == ids[1]:
            self.unmeasured += [label] * bool(label and not any(ids[0]))
            return {}
        if [bool(each) for each in ids[0]] != [bool(each) for each in ids[1]]:
            return {
                "detail": f"{'it' if bool(ids[0][0]) != bool(ids[1][0]) else 'its inverse'} loads in only one"
            }
        result = self._comparison.result(label, {OWN_VALUES: subject})
        if not result.measures:
            return {"detail": "its ops differ, and could not be measured"}
        over = [m for m in result.measures if m.delta_e.p99 > EXACT or m.delta_e.max > _WORST]
        ahead = [measure for measure in over if measure.name != "inverse"]
        worst = max(
            ahead or over, key=lambda measure: (measure.delta_e.p99, measure.delta_e.max), default=None
        )
        return {"delta_e": worst.delta_e, "is_inverse": not ahead} if worst else {}

    def _items(self, kind: str) -> Iterator[Change]:
        old, new = (
            {i.held.getName(): i for i in items(each) if i.kind == kind} for each in (self._a, self._b)
        )

        def subject(name: str, other: str) -> Subject:
            if kind == LOOK:
                return self._look(old[name], new[other])
            return self._comparison.item(old[name], new[other])

        for name, other in self._pairs(old, new, self._b.getCanonicalName, subject):
            if name is None or other is None:
                yield Change(
                    kind=kind, change="added" if name is None else "removed", name=str(name or other)
                )
                continue
            fields = self._measured(f'{kind} "{name}"', subject(name, other))
            if kind == SPACE and old[name].held.isData() != new[other].held.isData():
                fields = {"detail": f"it is {'now' if new[other].held.isData() else 'no longer'} data"}
            if name != other:
                self._renamed[name] = other
                works = kind != LOOK and self._b.getCanonicalName(name) == other
                yield Change(
                    kind=kind,
                    change="renamed",
                    name=name,
                    new_name=other,
                    detail="its old name still works" * works,
                )
            if fields:
                yield Change.model_validate({"kind": kind, "change": "changed", "name": other, **fields})
            if kind != LOOK:
                yield from self._aliases(old[name], new[other])

    def _aliases(self, old: Item, new: Item) -> Iterator[Change]:
        for item, other, change in ((old, self._b, "removed"), (new, self._a, "added")):
            if names := [each for each in item.held.getAliases() if not other.getCanonicalName(each)]:
                fields = {"kind": "alias", "change": change, "name": names[0]}
                more = f", with {len(names) - 1} more" * (len(names) > 1)
                yield Change.model_validate(fields | {"detail": f"of {quoted([item.held.getName()])}{more}"})

    def _look(self, old: Item, new: Item) -> Subject:
        """From the scene's reference and back, since a look's process space is part of it."""
        theirs, ours = (ocio.LookTransform(SCENE, SCENE, each.held.getName()) for each in (old, new))
        to_aces = self._comparison.source.scene_to_aces
        return Subject(
            (theirs, inverted(theirs)), (ours, inverted(ours)), lambda values: scene_light(to_aces(values))
        )

    def _views(self) -> Iterator[Change]:
        old, new = (
            {name: all_views(each, name) for name in each.getDisplaysAll()} for each in (self._a, self._b)
        )
        free = [name for name in new if name not in old]
        for display, views in old.items():
            other = display if display in new else self._renamed_display(display, views, free)
            if other not in (None, display):
                free.remove(other)
                yield Change(kind="display", change="renamed", name=display, new_name=other)
            yield from self._views_on(display, other or display, views, new.get(other or display, []))
        for display in free:
            yield from self._views_on(display, display, [], new[display])

    def _renamed_display(self, display: str, views: list[str], free: list[str]) -> str | None:
        """It follows its colour space, or else it has the same views with the same pixels."""
        if self._renamed.get(display) in free:
            return self._renamed[display]
        alike = (each for each in free if set(all_views(self._b, each)) == set(views))
        same = (
            each
            for each in alike
            if not any(self._measured("", self._comparison.view(display, view, each, view)) for view in views)
        )
        return next(same, None)

    def _views_on(self, display: str, shown: str, old: list[str], new: list[str]) -> Iterator[Change]:
        """`shown` is the display's name in the second config."""

        def subject(view: str, other: str) -> Subject:
            return self._comparison.view(display, view, shown, other)

        for view, other in self._pairs(old, new, str, subject):
            if view is None or other is None:
                change: Literal["added", "removed"] = "added" if view is None else "removed"
                yield Change(kind="view", change=change, name=str(view or other), display=shown)
                continue
            if view != other:
                yield Change(kind="view", change="renamed", name=view, display=shown, new_name=other)
            if fields := self._measured(f'view "{view}" on "{display}"', subject(view, other)):
                yield Change.model_validate(
                    {"kind": "view", "change": "changed", "name": other, "display": shown, **fields}
                )

    def _roles(self) -> Iterator[Change]:
        old, new = (
            {role: each.getCanonicalName(name) for role, name in each.getRoles()}
            for each in (self._a, self._b)
        )
        for role in dict.fromkeys([*old, *new]):
            if role not in old or role not in new:
                yield Change(kind="role", change="removed" if role in old else "added", name=role)
            elif self._renamed.get(old[role], old[role]) != new[role]:
                yield Change(
                    kind="role", change="changed", name=role, detail=f'from "{old[role]}" to "{new[role]}"'
                )

    def _settings(self) -> Iterator[Change]:
        def rules(config: ocio.Config, renamed: Mapping[str, str]) -> list[tuple[str, ...]]:
            found = config.getFileRules()
            spaces = [
                config.getCanonicalName(found.getColorSpace(index)) for index in range(found.getNumEntries())
            ]
            return [
                (
                    found.getPattern(index),
                    found.getExtension(index),
                    found.getRegex(index),
                    renamed.get(space, space),
                )
                for index, space in enumerate(spaces)
            ]

        if rules(self._a, self._renamed) != rules(self._b, {}):
            yield Change(kind="setting", change="changed", name="file rules")
        old, new = _hidden(self._a), _hidden(self._b)
        if moved := [name for name in old if new.get(name, old[name]) != old[name]]:
            detail = f"{moved[0]} is now {'hidden' if new[moved[0]] else 'shown'}"
            detail += f", and {len(moved) - 1} more moved" * (len(moved) > 1)
            yield Change(kind="setting", change="changed", name="what menus hide", detail=detail)
        if all(
            each.getColorSpace(DISPLAY) for each in (self._comparison.source.config, self._comparison.other)
        ):
            step = ocio.ColorSpaceTransform(SCENE, DISPLAY)
            both = step, inverted(step)
            if fields := self._measured("", Subject(both, both, self._comparison.source.display_to_xyz)):
                yield Change.model_validate(
                    {"kind": "setting", "change": "changed", "name": "default view transform", **fields}
                )


def _hidden(config: ocio.Config) -> dict[str, bool]:
    spaces, displays = set(config.getColorSpaceNames()), set(config.getDisplays())
    found = {f'colour space "{each.getName()}"': each.getName() not in spaces for each in all_spaces(config)}
    for display in config.getDisplaysAll():
        views = set(config.getViews(display)) if display in displays else set()
        found |= {f'view "{view}" on "{display}"': view not in views for view in all_views(config, display)}
    return found


def _identity(config: ocio.Config, transform: ocio.Transform) -> str:
    """Empty if it does not load."""
    try:
        return content_id(config.getProcessor(transform))
    except (*FAILURES, BakeError):
        return ""
