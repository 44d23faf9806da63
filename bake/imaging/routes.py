"""The two ways through a view: a config's LUTs, and the reference."""

import os
from abc import ABC, abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import PyOpenColorIO as ocio
from numpy.typing import NDArray

from bake.config import spaces
from bake.config.source import ACES, FORWARD, INVERSE, all_spaces, all_views, explained, open_config
from bake.errors import BakeError
from bake.formats.images import coding as codings
from bake.formats.images.coding import Coding
from bake.formats.images.read import library_path
from bake.imaging.pictures import Step, colour_coding, in_place, named_coding
from bake.names import match
from bake.reference.arrays import Colours, finite
from bake.reference.displays import DISPLAYS
from bake.targets import UTILITY_VIEWS, require_one, with_target

if TYPE_CHECKING:
    from bake.recipe.plan import Plan

DEFAULT_CONFIG = Path("configs", "config.ocio")
_OLDER_NAMES = {  # in configs from before interop IDs
    "lin_ap0_scene": (ACES, "ACES - ACES2065-1"),
    "lin_rec709_scene": ("lin_rec709", "Linear Rec.709", "Utility - Linear - sRGB"),
    "srgb_rec709_scene": ("srgb_texture", "Utility - sRGB - Texture"),
}


class Route(ABC):
    """One display and view."""

    display: Coding
    title: str

    @abstractmethod
    def named(self, name: str) -> Coding:
        """The colour space that a user's name means."""

    @abstractmethod
    def tagged(self, coding: Coding) -> Coding:
        """The colour space that a file's tags mean."""

    @abstractmethod
    def step(self, scene: Coding, *, named: bool, inverse: bool) -> Step:
        """From `scene` to the display's code values, or back. `named` says where `scene` came from."""


class Exact(Route):
    def __init__(self, plan: "Plan", display: str | None, view: str | None, target: str | None) -> None:
        self._plan = plan
        self._screen, self._view = plan.select(display, view, target)
        self.display = codings.of_display(self._screen)
        self.title = f"{self._view.name} on {self._screen.name}, exact"

    def named(self, name: str) -> Coding:
        return named_coding(name, self._plan)

    def tagged(self, coding: Coding) -> Coding:
        return coding if coding.gamut else self.named(coding.name)

    def step(self, scene: Coding, *, named: bool, inverse: bool) -> Step:
        from bake.config.looks import look_function

        rendering, screen = self._view.rendering, self._screen
        look = look_function(self._plan, self._view.spec.looks, inverse)
        if named or scene.gamut is None:
            convert = (spaces.from_aces if inverse else spaces.to_aces)(scene.name, self._plan)
        else:
            convert = scene.from_aces if inverse else scene.to_aces

        def render(values: Colours) -> Colours:
            return screen.encode(rendering.forward(look(finite(convert(values)))) @ rendering.to_xyz.T)

        def unrender(codes: Colours) -> Colours:
            return convert(look(rendering.inverse(screen.decode(codes) @ rendering.from_xyz.T)))

        return in_place(unrender if inverse else render)


class Baked(Route):
    def __init__(self, config: str | None, display: str | None, view: str | None, target: str | None) -> None:
        self._name = str(DEFAULT_CONFIG) if config is None else config
        built_in = self._name.startswith("ocio://")
        if not built_in and not os.path.isfile(library_path(Path(self._name))):  # noqa: PTH113 (never raises)
            raise BakeError(
                f"There is no config {self._name}. Run `bake build` first, name a config with --config, "
                "or add --exact, which needs no build."
            )
        self._config = open_config(self._name if built_in else Path(self._name))
        self._screen, self._view = self._select(display, view, target)
        self.display = self._display_coding()
        self.title = f"{self._view} on {self._screen}"

    def _select(self, display: str | None, view: str | None, target: str | None) -> tuple[str, str]:
        display, view = with_target(display, view, target)
        screens, kind = list(self._config.getDisplaysAll()), "view"
        if display is not None:
            screens = [match(display, {name: self._display_aliases(name) for name in screens}, "display")]
            kind = f"view on {screens[0]} named"
        pairs = [(screen, name) for screen in screens for name in all_views(self._config, screen)]
        if not pairs:
            raise BakeError(f"{self._name} has no views. Choose another --config.")
        if view is None:  # as in a recipe, only renderings count
            pairs = [pair for pair in pairs if pair[1] not in UTILITY_VIEWS] or pairs
        else:
            name = match(view, list(dict.fromkeys(name for _, name in pairs)), kind)
            pairs = [pair for pair in pairs if pair[1] == name]
        require_one(pairs, display_given=display is not None, view_given=view is not None)
        return pairs[0]

    def _display_aliases(self, name: str) -> list[str]:
        space = self._config.getColorSpace(name)
        return [*(DISPLAYS[name].aliases if name in DISPLAYS else ()), *(space.getAliases() if space else ())]

    def _display_coding(self) -> Coding:
        name = self._config.getDisplayViewColorSpaceName(self._screen, self._view)
        space = self._config.getColorSpace(self._screen if name == ocio.OCIO_VIEW_USE_DISPLAY_NAME else name)
        if space is None:
            raise BakeError(
                f'The view "{self._view}" of {self._name} needs "{name}", which it lacks. Fix it.'
            )
        coding = codings.of_space(space)
        if coding.gamut is None and (plan := built_plan(self._name)) and space.getName() in plan.displays:
            return codings.of_display(plan.displays[space.getName()])
        # Older configs have a space for each view, and only the display's name says what it is.
        if coding.interop_id is None and coding.kind != "log":
            for known in DISPLAYS.values():
                if self._screen in (known.name, known.name.removesuffix(" - Display"), *known.aliases):
                    return codings.of_display(known)
        return coding

    def named(self, name: str) -> Coding:
        known = {space.getName(): list(space.getAliases()) for space in all_spaces(self._config)}
        for role, space in self._config.getRoles():
            known.get(self._config.getCanonicalName(space), []).append(role)
        return colour_coding(self._config.getColorSpace(match(name, known, "colour space")))

    def _own_space(self, coding: Coding) -> str | None:
        """The config's name for a coding. Only whole names count: a guess would give wrong colour."""
        interop_id = coding.interop_id or coding.name
        names = (interop_id, coding.name, *_OLDER_NAMES.get(interop_id, ()))
        found = (self._config.getColorSpace(name) for name in names)
        return next((space.getName() for space in found if space), None)

    def tagged(self, coding: Coding) -> Coding:
        if coding.gamut and (self._own_space(coding) or self._own_space(codings.ACES)):
            return coding
        if own := self._own_space(coding):
            return self.named(own)
        raise BakeError(f'{self._name} has no "{coding.name}". Name one of its spaces with --input.')

    def step(self, scene: Coding, *, named: bool, inverse: bool) -> Step:
        own = scene.name if named else self._own_space(scene)
        transform = ocio.DisplayViewTransform(own or self._own_space(codings.ACES), self._screen, self._view)
        with explained(f'Cannot load "{self._view}" from {self._name}. If bake built it, run `bake build`'):
            processor = self._config.getProcessor(transform, INVERSE if inverse else FORWARD)
            cpu = processor.getDefaultCPUProcessor()
        if own or self.display.kind == "data":
            return cpu.applyRGB

        def run(block: NDArray[np.float32]) -> None:
            if not inverse:
                block[:] = scene.to_aces(block.astype(np.float64))
            cpu.applyRGB(block)
            if inverse:
                block[:] = scene.from_aces(block.astype(np.float64))

        return run


def built_plan(config: str | None) -> "Plan | None":
    """The plan of the build that wrote a config, if one did."""
    from bake.manifest import CONFIG, MANIFEST, load_build

    path = Path(config or DEFAULT_CONFIG).resolve()
    folder = path.parent.parent
    return load_build(folder).plan if path == folder / CONFIG and (folder / MANIFEST).is_file() else None


def choose_route(
    display: str | None,
    view: str | None,
    target: str | None,
    *,
    exact: bool,
    config: str | None,
    recipe: Path | None,
) -> Route:
    if not exact:
        if recipe is not None:
            raise BakeError("--recipe needs --exact. Add it, or build the recipe and give --config.")
        return Baked(config, display, view, target)
    from bake.recipe.load import load_plan

    if recipe is not None and config is not None:
        raise BakeError("With --exact, give --recipe or --config, not both.")
    plan = None if recipe else built_plan(config)
    if plan is None and config is not None:
        raise BakeError(
            f"bake did not build {config}, so it has no reference. Drop --exact, or give --recipe."
        )
    return Exact(plan or load_plan(recipe), display, view, target)
