"""A recipe with its names resolved: the displays and views that it stands for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bake.errors import BakeError
from bake.names import match
from bake.recipe.fields import to_gamut
from bake.recipe.schema import DisplaySpec, Recipe
from bake.recipe.view import ViewSpec
from bake.reference.displays import BT1886, DISPLAYS, PQ, Display
from bake.reference.encodings import Gamma, Pq, Srgb
from bake.reference.rendering import Rendering

TARGETS = {
    "sdr": (BT1886.name, "ACES 2.0 - SDR 100 nits (Rec.709)"),
    "hdr1000": (PQ.name, "ACES 2.0 - HDR 1000 nits (P3 D65)"),
    "hdr4000": (PQ.name, "ACES 2.0 - HDR 4000 nits (P3 D65)"),
}


@dataclass(frozen=True)
class View:
    spec: ViewSpec
    displays: tuple[Display, ...]
    folder: Path

    @property
    def name(self) -> str:
        return self.spec.name

    @cached_property
    def rendering(self) -> Rendering:
        """Without the view's looks, which stay live in the config."""
        return self.spec.make(self.displays, self.folder)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        yield

    @property
    def fingerprint(self) -> str:
        return self.spec.fingerprint(self.displays, self.folder)


class Plan:
    """`folder` is where the recipe's relative paths start."""

    def __init__(self, recipe: Recipe, folder: Path, source: Path | None = None) -> None:
        self.source = source
        self.inputs: dict[str, Path] = {}
        self.recipe = recipe
        self.folder = folder
        self.displays = DISPLAYS | {spec.name: _custom_display(spec) for spec in recipe.display}
        self.views = tuple(
            View(spec, tuple(self.display(name) for name in spec.displays), folder) for spec in recipe.view
        )

    def display(self, name: str) -> Display:
        return self.displays[match(name, {d.name: d.aliases for d in self.displays.values()}, "display")]

    def select(
        self, display: str | None, view: str | None, target: str | None = None
    ) -> tuple[Display, View]:
        """Resolve the command line's `--display`, `--view` and `--target`."""
        if target is not None and display is None and view is None:
            display, view = TARGETS[match(target, list(TARGETS), "target")]
        elif target is not None or display is None or view is None:
            raise BakeError("Give either --display and --view, or --target sdr, hdr1000 or hdr4000.")
        screen = self.display(display)
        shown = {v.name: v for v in self.views if screen in v.displays}
        return screen, shown[match(view, list(shown), f"view on {screen.name} named")]


def _custom_display(spec: DisplaySpec) -> Display:
    gamut = to_gamut(spec.gamut)
    if spec.encoding == "pq":
        return Display(spec.name, gamut, Pq(), 10_000)
    return Display(spec.name, gamut, Srgb() if spec.encoding == "srgb" else Gamma(spec.encoding))
