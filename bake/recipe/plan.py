"""A recipe with its names resolved: the displays and views that it stands for."""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from bake.errors import BakeError
from bake.formats.toml.fields import to_white
from bake.grades import shot_names as shot
from bake.grades.files import find_files
from bake.grades.gather import Grades, read_grades
from bake.grades.shot_look import Under, shot_look
from bake.names import folded
from bake.ocio.spaces import Spaces
from bake.recipe.display_table import check_gamut, check_peak
from bake.recipe.messages import Origin
from bake.recipe.official_names import UTILITY_VIEWS, check_official_name
from bake.recipe.schema import Recipe
from bake.recipe.shot import Shot, ShotView, shot_views
from bake.recipe.shot_targets import first_release_targets, shot_targets
from bake.recipe.view import Home, ViewSpec
from bake.reference.displays import BT1886, DISPLAYS, Display
from bake.reference.rendering import Rendering
from bake.transforms.ops_rendering import OpsRendering
from bake.transforms.transform import Transform
from bake.transforms.views import rendered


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

    @property
    def description(self) -> str:
        with self.blamed():
            return self.spec.describe(self.displays)

    @cached_property
    def rendering(self) -> Rendering:
        """Without the view's looks, which stay live in the config."""
        with self.blamed():
            return self.spec.make(self.displays, self.folder)

    def on(self, display: Display) -> Transform:
        """From ACES2065-1 to code values, without the view's looks."""
        rendering = self.rendering
        return rendering.on(display) if isinstance(rendering, OpsRendering) else rendered(rendering, display)

    @property
    def copied(self) -> OpsRendering | None:
        """Its rendering, if a config gets that as its own ops and not as a bake."""
        rendering = self.rendering if self.spec.is_borrowed else None
        return rendering if isinstance(rendering, OpsRendering) and rendering.copied else None

    @property
    def fingerprint(self) -> str:
        with self.blamed():
            return self.spec.fingerprint(self.displays, self.folder)

    @property
    def shot(self) -> str | None:
        """The value of $SHOT that selects this view, if it is a shot's."""
        return self.spec.shot if isinstance(self.spec, ShotView) else None

    def called(self, typed: str | None) -> str:
        """Its name, for a user who typed `typed`. "Shot sh010" names that shot's view on every display."""
        short = f"{shot.VIEW} {self.shot}"
        return short if self.shot and typed and typed.casefold() == short.casefold() else self.name

    def blamed(self, *keys: str) -> AbstractContextManager[None]:
        """A block whose faults are reported at this view's place in the recipe."""
        return nullcontext() if self.shot else self.origin.blaming("view", self.index, *keys)


def _is_the_grade(look: str) -> bool:
    return folded(look) == folded(shot.LOOK)


class Plan:
    """`folder` is where the recipe's relative paths start, and `source` is its file, if it has one."""

    def __init__(
        self,
        recipe: Recipe,
        folder: Path,
        source: Path | None = None,
        origin: Origin | None = None,
        shots: Mapping[str, Shot] | None = None,
        sdr_shots: bool = False,
    ) -> None:
        self.recipe = recipe = recipe.with_default_views()
        self.folder = folder
        self.source = source
        self.origin = origin or Origin("The recipe", recipe.as_written())
        self.inputs = {name: folder / name for name in recipe.file_names()}
        standard = [name for display in DISPLAYS.values() for name in (display.name, *display.aliases)]
        self._check_names("display", (spec.name for spec in recipe.display), standard)
        self._check_names("look", (spec.name for spec in recipe.look), ())
        self._check_names("view", (spec.name for spec in recipe.view), () if recipe.base else UTILITY_VIEWS)
        self.displays = dict(DISPLAYS)
        for index, spec in enumerate(recipe.display):
            with self.origin.blaming("display", index, "gamut"):
                self.displays[spec.name] = spec.make()
        self._home = Home(folder, self.base, self.displays, recipe.source_input)
        self.views = tuple(self._view(index, spec) for index, spec in enumerate(recipe.view))
        self.displays |= {display.name: display for view in self.views for display in view.displays}
        self.shots, self._sdr_shots = dict(shots or {}), sdr_shots
        if self.shots:
            self.views += self._shot_views()

    @property
    def base(self) -> str | Path | None:
        """The config to add the views to: its file, or its ocio:// name."""
        name = self.recipe.base
        return name and self.inputs.get(name, name)

    @cached_property
    def spaces(self) -> Spaces:
        return self._home.spaces()

    @cached_property
    def grades(self) -> Grades | None:
        with self.origin.blaming("grades"):
            spec = self.recipe.grades
            return read_grades(spec, self.folder, self.spaces, self.inputs.values()) if spec else None

    @cached_property
    def files(self) -> list[Path]:
        """What it reads, which no command may overwrite."""
        grades = find_files(self.recipe.grades, self.folder)[0] if self.recipe.grades else []
        return [*self.inputs.values(), *(file.path for file in grades), *filter(None, [self.source])]

    def shot_look(self, name: str) -> Transform | None:
        """None for a shot with no grade."""
        grades = self.grades
        with self.origin.blaming("grades"):
            if grades is None or name not in grades.by_name:
                return None
            return shot_look(grades.by_name[name], self.spaces, grades.spec.clamp, self.under)

    @cached_property
    def graded_views(self) -> list[View]:
        """The recipe's own views that show a shot's grade by themselves."""
        named = [name.casefold() for name in self.recipe.grades.views] if self.recipe.grades else []
        return [
            view
            for view in self.views
            if not view.shot and (view.name.casefold() in named or any(map(_is_the_grade, view.spec.looks)))
        ]

    def under(self, output: str | None) -> Under:
        """For shots' LUTs that are whole views: the first view that has the grade, on their display."""
        views = self.graded_views or [view for view in self.views if not view.shot]
        usual = views[0].displays[0] if self.graded_views or BT1886 not in views[0].displays else BT1886
        display = self.display(output) if output else usual
        view = next((each for each in views if display in each.displays), views[0])
        if other := next((look for look in view.spec.looks if not _is_the_grade(look)), None):
            raise BakeError(
                f'With lut = "view", the look "{other}" of the view "{view.name}" would change '
                f'a shot\'s finished picture. Put a view first whose only look is "{shot.LOOK}".'
            )
        return Under(view.name, view.rendering, display)

    def with_shots(self, shots: Mapping[str, Shot], *, sdr_shots: bool = False) -> "Plan":
        """`sdr_shots` describes a build of the first release, whose shots are all 100-nit Rec.709."""
        if shots == self.shots and (sdr_shots == self._sdr_shots or not shots):
            return self
        return Plan(self.recipe, self.folder, self.source, self.origin, shots, sdr_shots)

    def display(self, name: str) -> Display:
        return self._home.display(name)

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
        spec = spec.within(self._home)
        view = View(spec, displays, self.folder, self.origin, index)
        with view.blamed("tolerance"):
            if spec.size is not None and spec.tolerance is not None:
                raise BakeError("A tolerance chooses the size. Remove either size or tolerance.")
        with view.blamed("gamut"):
            gamut = spec.base_gamut(displays)
        with view.blamed("white"):
            gamut = gamut if spec.white is None else gamut.with_white(to_white(spec.white))
        with view.blamed("name"):
            check_official_name(spec, gamut)
        for display in () if spec.has_own_limits else displays:
            with view.blamed("peak"):
                check_peak(spec.peak * spec.scale, display)
            with view.blamed("displays" if spec.gamut is None else "gamut"):
                check_gamut(gamut, display, displays[0] if spec.gamut is None else None)
        return view

    def _shot_views(self) -> tuple[View, ...]:
        targets = first_release_targets if self._sdr_shots else shot_targets
        shown = shot_views(self.shots, targets((view.spec, view.displays) for view in self.views))
        taken = (shot.VIEW, *(name for spec, _ in shown for name in (spec.name, f"{shot.VIEW} {spec.shot}")))
        self._check_names("view", (view.name for view in self.views), taken)
        return tuple(View(spec, displays, self.folder) for spec, displays in shown)
