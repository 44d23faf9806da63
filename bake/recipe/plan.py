"""A recipe with its names resolved: the displays and views that it stands for."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from bake.errors import BakeError
from bake.names import match, quoted
from bake.recipe.fields import to_gamut, to_white
from bake.recipe.messages import Origin
from bake.recipe.schema import DisplaySpec, Recipe
from bake.recipe.view import ViewSpec
from bake.reference.displays import BT1886, DISPLAYS, PQ, Display, named_display
from bake.reference.encodings import Gamma, Pq, Srgb
from bake.reference.gamuts import conversion
from bake.reference.rendering import Rendering

TARGETS = {
    "sdr": (BT1886.name, "ACES 2.0 - SDR 100 nits (Rec.709)"),
    "hdr1000": (PQ.name, "ACES 2.0 - HDR 1000 nits (P3 D65)"),
    "hdr4000": (PQ.name, "ACES 2.0 - HDR 4000 nits (P3 D65)"),
}
_STANDARD_VIEWS = ("Raw", "Un-tone-mapped", "Video (colorimetric)")
_GAMUT_SLACK = 0.005  # P3's red lies just outside Rec.2020, where its blue channel is -0.0012


@dataclass(frozen=True)
class View:
    spec: ViewSpec
    displays: tuple[Display, ...]
    folder: Path
    origin: Origin = field(default=Origin("The recipe", {}), compare=False, repr=False)
    index: int = field(default=0, compare=False, repr=False)

    @property
    def name(self) -> str:
        return self.spec.name

    @cached_property
    def rendering(self) -> Rendering:
        """Without the view's looks, which stay live in the config."""
        with self.blamed():
            return self.spec.make(self.displays, self.folder)

    @property
    def fingerprint(self) -> str:
        with self.blamed():
            return self.spec.fingerprint(self.displays, self.folder)

    def blamed(self, *keys: str) -> AbstractContextManager[None]:
        """A block whose faults are reported at this view's place in the recipe."""
        return self.origin.blaming("view", self.index, *keys)


class Plan:
    """`folder` is where the recipe's relative paths start, and `source` is its file, if it has one."""

    def __init__(
        self, recipe: Recipe, folder: Path, source: Path | None = None, origin: Origin | None = None
    ) -> None:
        self.recipe = recipe = recipe.with_default_views()
        self.folder = folder
        self.source = source
        self.origin = origin or Origin("The recipe", recipe.as_written())
        self.inputs = {name: folder / name for name in recipe.file_names()}
        standard = [name for display in DISPLAYS.values() for name in (display.name, *display.aliases)]
        self._check_names("display", (spec.name for spec in recipe.display), standard)
        self._check_names("look", (spec.name for spec in recipe.look), ())
        self._check_names("view", (spec.name for spec in recipe.view), () if recipe.base else _STANDARD_VIEWS)
        self.displays = dict(DISPLAYS)
        for index, spec in enumerate(recipe.display):
            with self.origin.blaming("display", index, "gamut"):
                self.displays[spec.name] = _custom_display(spec)
        self.views = tuple(self._view(index, spec) for index, spec in enumerate(recipe.view))

    def display(self, name: str) -> Display:
        return named_display(name, self.displays)

    def select(
        self, display: str | None, view: str | None, target: str | None = None
    ) -> tuple[Display, View]:
        """Resolve `--display`, `--view` and `--target`. What is left out must be the only choice."""
        if target is not None:
            if display is not None or view is not None:
                raise BakeError("Give either --display and --view, or --target, but not both.")
            display, view = TARGETS[match(target, list(TARGETS), "target")]
        pairs = [(screen, shown) for shown in self.views for screen in shown.displays]
        kind = "view"
        if display is not None:
            screen = self.display(display)
            pairs, kind = [pair for pair in pairs if pair[0] is screen], f"view on {screen.name} named"
            if not pairs:
                raise BakeError(
                    f"The recipe has no view on {screen.name}. `bake list` shows those that it has."
                )
        if view is not None:
            name = match(view, [shown.name for _, shown in pairs], kind)
            pairs = [pair for pair in pairs if pair[1].name == name]
        if len(pairs) == 1:
            return pairs[0]
        if display is not None:
            raise BakeError(f"Give --view too: {screen.name} has {quoted(v.name for _, v in pairs)}.")
        if view is not None:
            raise BakeError(f'Give --display too: "{name}" is on {quoted(d.name for d, _ in pairs)}.')
        raise BakeError("Give either --display and --view, or --target sdr, hdr1000 or hdr4000.")

    def _check_names(self, table: str, names: Iterable[str], standard: Iterable[str]) -> None:
        """OpenColorIO ignores case, so names must differ by more."""
        taken = {name.casefold(): f'"{name}" is the name of a standard {table}.' for name in standard}
        for index, name in enumerate(names):
            if reason := taken.get(name.casefold()):
                raise BakeError(f"{self.origin.at(table, index, 'name')}: {reason} Choose another name.")
            taken[name.casefold()] = f'An earlier {table} is called "{name}".'

    def _view(self, index: int, spec: ViewSpec) -> View:
        with self.origin.blaming("view", index, "displays"):
            displays = tuple(dict.fromkeys(map(self.display, spec.displays)))
        view = View(spec, displays, self.folder, self.origin, index)
        with view.blamed("tolerance"):
            if spec.size is not None and spec.tolerance is not None:
                raise BakeError("A tolerance chooses the size. Remove either size or tolerance.")
        with view.blamed("gamut"):
            gamut = displays[0].gamut if spec.gamut is None else to_gamut(spec.gamut)
        with view.blamed("white"):
            gamut = gamut if spec.white is None else gamut.with_white(to_white(spec.white))
        for display in displays:
            with view.blamed("peak"):
                _check_peak(spec.peak * spec.scale, display)
            with view.blamed("displays" if spec.gamut is None else "gamut"):
                if conversion(gamut, display.gamut).min() < -_GAMUT_SLACK:
                    whose = f"gamut, which is that of {displays[0].name}," if spec.gamut is None else "gamut"
                    raise BakeError(
                        f"The view's {whose} is wider than {display.name} can show, and would be clipped. "
                        "Set gamut to one that fits inside that display's, or take the display off the list."
                    )
        return view


def _check_peak(nits: float, display: Display) -> None:
    if nits > display.max_nits * 1.001:  # leaves room for a rounded scale
        other = "" if display.is_hdr else f' For HDR, use a display such as "{PQ.name}".'
        raise BakeError(
            f"The view reaches {nits:g} nits, but the signal of {display.name} ends at {display.max_nits:g}. "
            f"Lower the peak, or take the display off the list.{other}"
        )


def _custom_display(spec: DisplaySpec) -> Display:
    gamut = to_gamut(spec.gamut)
    if spec.encoding == "pq":
        return Display(spec.name, gamut, Pq(), 10_000)
    return Display(spec.name, gamut, Srgb() if spec.encoding == "srgb" else Gamma(spec.encoding))
