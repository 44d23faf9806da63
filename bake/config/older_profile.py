"""Rewrites any config for an older profile, and keeps an account of what that took."""

import copy
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio

from bake.compile.config_files import ConfigBaker, Files, lower
from bake.compile.lowering import is_surround, lowered
from bake.config import new_keys, old_hosts
from bake.config.assemble import LUT_FOLDER
from bake.config.lut_copies import LutFiles
from bake.config.profile_1 import to_profile_2
from bake.config.search_paths import anchored, require_files, set_search_paths
from bake.errors import BakeError
from bake.fit.quality import Quality
from bake.formats.profiles import PROFILE_1, Profile
from bake.formats.targets import config_target
from bake.formats.toml.fields import Primaries
from bake.measure.config_colours import ConfigColours
from bake.measure.training_colours import wide_colours
from bake.ocio.config_io import (
    FAILURES,
    copied,
    explained,
    naming,
    undisturbed,
    validate,
    variables,
    version_of,
)
from bake.ocio.items import VIEW_TRANSFORM, Item, file_transforms, items
from bake.ocio.processors import FORWARD, INVERSE, flat, mapped
from bake.recipe.aces2_view import Aces2View
from bake.recipe.plan import View
from bake.reference.arrays import Colours
from bake.reference.gamuts import gamut_name
from bake.reference.rendering import Rendering
from bake.transforms.steps import Render


@dataclass
class Change:
    """What was done to one item, or to the config as a whole."""

    label: str
    deeds: list[str] = field(default_factory=list)
    rewritten: bool = False  # it has other steps than the source's
    luts: list[str] = field(default_factory=list)  # the baked files that it uses

    def did(self, deed: str) -> None:
        if deed not in self.deeds:
            self.deeds.append(deed)

    def rewrote(self, deed: str) -> None:
        self.rewritten = True
        self.did(deed)


class Downgrade:
    """`luts` names the two files of an ACES 2 rendering, which the caller bakes. The rest is in `files`.

    For profile 1 the result is still of profile 2.0, unless the source was not, and is then flattened.
    """

    def __init__(
        self,
        source: ocio.Config,
        name: str,
        profile: Profile,
        luts: Callable[[View], tuple[str, str]],
        *,
        size: int,
        quality: Quality,
        stored: Callable[[str], bytes | None],
        kept: Collection[str] = (),
    ) -> None:
        self.config, self.files = copied(source), Files()
        self.changes: list[Change] = []
        self.warnings: list[str] = []  # what could not be kept, or checked
        self.lut_files = LutFiles(source, profile, self.files, kept)
        self._source, self._name, self._profile, self._luts = source, name, profile, luts
        self._baker = ConfigBaker(
            config_target(profile), size, quality, load=source.getProcessor, files=self.files, stored=stored
        )
        with explained(f"The config {name} is not valid"):
            validate(source)
        self.warnings += require_files(source, name)
        with explained(f"{name} cannot be written for this profile"), undisturbed():
            self._rewrite()

    def _rewrite(self) -> None:
        config, own = self.config, items(self.config)  # OpenColorIO is slow to list thousands
        with suppress(*FAILURES):  # reported below, with the item
            opened = (self.lut_files.opened(step) is not step for step in file_transforms(own))
            if config.getMajorVersion() < 2 and (any(opened) or self._needs_a_list_of_paths(own)):
                self.warnings += to_profile_2(config)
        for item in own:
            self.changes.append(change := Change(item.label))
            with naming(f"{self._name}, {item.label}", "it does not load"):
                self._rewrite_item(item, change)
            change.deeds += new_keys.move_keys(config, item.held)
        self._require_loading()
        self.changes += [Change(label, [deed]) for label, deed in new_keys.spell_out_aliases(config).items()]
        self.warnings += old_hosts.menu_warnings(config)
        if PROFILE_1 < self._profile < (2, 3):
            self.changes += [Change(name, [deed]) for name, deed in old_hosts.show_view_spaces(config)]
        profile = max(self._profile, (2, 0))
        if version_of(config) > profile or any(change.rewritten for change in self.changes):
            config.setVersion(*profile)
        paths = anchored(self._source) if self.lut_files.uses_variables else []
        set_search_paths(config, [LUT_FOLDER, *paths])
        validate(config)

    def _needs_a_list_of_paths(self, own: list[Item]) -> bool:
        """Profile 1 joins search paths with colons, and so splits one that names a Windows drive."""
        has_colon = self._profile > PROFILE_1 and any(":" in path for path in anchored(self._source))
        return has_colon and any(map(self.lut_files.is_left, file_transforms(own)))

    def _require_loading(self) -> None:
        """After the items' own files, so that a fault is first laid at the item that holds it."""
        stated = [(item, each) for item in items(self._source) for each in item.stated().values()]
        is_variable = variables(*self._source.getSearchPaths(), *(str(each) for _, each in stated))
        for item, transform in stated:
            try:
                with explained(f"{item.label}: it does not load"):
                    self._source.getProcessor(transform)
            except BakeError as error:
                if not is_variable:
                    raise BakeError(f"{self._name}, {error}") from error
                if not isinstance(error.__cause__, ocio.ExceptionMissingFile):  # which has its warning
                    self.warnings.append(f"With the variables as they are now, {error}")

    def _rewrite_item(self, item: Item, change: Change) -> None:
        original = {direction: copy.deepcopy(item.transform(direction)) for direction in (FORWARD, INVERSE)}
        stated = list(item.stated())
        for direction in stated:
            item.state(direction, self._rewritten(item, direction, original[direction], change))
        # OpenColorIO's own inverse of a 3D LUT is slow and rough, so what is baked is baked both ways.
        both_ways = change.luts or any(map(self._has_surround, item.stated().values()))
        for direction in original.keys() - stated if both_ways else ():
            with suppress(ocio.Exception):  # the source has no inverse either
                item.state(direction, self._rewritten(item, direction, original[direction], change))

    def _rewritten(
        self, item: Item, direction: ocio.TransformDirection, transform: ocio.Transform, change: Change
    ) -> ocio.Transform:
        target = self._baker.target
        transform = mapped(transform, lambda op: self._opened(op, change))
        if self._has_surround(transform):
            change.rewrote("REC2100_SURROUND stated both ways")
            transform = ocio.GroupTransform(list(chain(*map(old_hosts.forward_surround, flat(transform)))))
        if not all(map(target.has, flat(transform))):
            ops = self._baked(item, direction, flat(transform), change)
            transform = ops[0] if len(ops) == 1 else ocio.GroupTransform(ops)
        return lower(mapped(transform, lambda op: self._placed(op, change)), self.files, self._profile)

    def _has_surround(self, transform: ocio.Transform) -> bool:
        return self._profile < (2, 4) and any(map(is_surround, flat(transform)))

    def _opened(self, step: ocio.Transform, change: Change) -> ocio.Transform:
        """Files that the profile cannot read as their ops, and those ops in its own terms."""
        if isinstance(step, ocio.FileTransform):
            if (opened := self.lut_files.opened(step)) is step:
                return step
            change.rewrote(f"{step.getSrc()} as its ops")
            return mapped(opened, lambda op: self._opened(op, change))
        target = self._baker.target
        if target.has(step):
            return step
        ops = lowered(step, target)
        if all(map(target.has, ops)):
            is_builtin = isinstance(step, ocio.BuiltinTransform)
            change.rewrote(
                f"{step.getStyle()} as its ops" if is_builtin else f"{_step_name(step)} as a 1D LUT"
            )
        return ocio.GroupTransform(ops)

    def _placed(self, step: ocio.Transform, change: Change) -> ocio.Transform:
        if not isinstance(step, ocio.FileTransform) or step.getSrc() in change.luts:
            return step
        placed, too_new = self.lut_files.placed(step)
        deed = "left in place for a variable to choose" if placed is step else "copied"
        change.did(f"{step.getSrc()} {deed}")
        self.warnings += [
            f"{change.label}: {path} is too new for this profile. A variable chooses it, so it was not "
            "rewritten: convert it with `bake convert`."
            for path in too_new
        ]
        return placed

    def _baked(
        self, item: Item, direction: ocio.TransformDirection, steps: list[ocio.Transform], change: Change
    ) -> list[ocio.Transform]:
        def file_of(step: Render) -> str:
            view = _view_of(step.rendering)
            change.rewrote(view.description)
            change.luts += (pair := self._luts(view))
            return pair[step.is_inverse]

        baker = replace(self._baker, views=file_of, baked=[])
        if others := [
            op for op in baker.held(steps) if isinstance(op, ocio.Transform) and not baker.target.has(op)
        ]:
            change.rewrote(", ".join(sorted(set(map(_step_name, others)))))
        steps = baker.ops(steps, lambda: self._inputs(item, direction))
        change.luts[:0] = baker.baked
        if not baker.had_clamps:
            self.warnings.append(
                f"{item.label}: the baked ACES 2.0 clamps its input to AP1, and its output to the limiting "
                "gamut, which the source does not."
            )
        return steps

    def _inputs(self, item: Item, direction: ocio.TransformDirection) -> Colours:
        """Those of the source's item: this one's forward may name a file that is not written yet."""
        original = next(each for each in items(self._source) if each.label == item.label)
        colours = self._colours.given(original, direction, wide_colours())
        if direction == FORWARD or item.kind != VIEW_TRANSFORM:
            return colours
        return np.concatenate([colours, self._colours.display_cube(original, len(colours) // 4)])

    @cached_property
    def _colours(self) -> ConfigColours:
        return ConfigColours(self._source)


def _view_of(rendering: Rendering) -> View:
    """As a recipe would state it, so that a build and a downgrade share their bakes."""
    limit = rendering.gamut
    gamut = gamut_name(limit) or Primaries(
        red=limit.red, green=limit.green, blue=limit.blue, white=limit.white
    )
    keys = {"name": "ACES 2.0", "displays": ["any"], "peak": round(100 * rendering.peak, 7), "gamut": gamut}
    spec = Aces2View.model_validate(keys)
    return View(spec.model_copy(update={"name": spec.describe(())}), (), Path())


def _step_name(step: ocio.Transform) -> str:
    if isinstance(step, ocio.FixedFunctionTransform):
        return str(step.getStyle().name.removeprefix("FIXED_FUNCTION_"))
    return type(step).__name__
