"""Measures routes against one view's reference. What the reference says is worked out only once."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bake.accuracy import samples
from bake.accuracy.behaviour import behaviour
from bake.accuracy.results import Figure, Measure, Stats, rounded
from bake.accuracy.routes import Reference, Route, Screen
from bake.reference.arrays import Colours, Floats
from bake.reference.difference import delta_e_itp

RETURNED = 0.1  # ΔE ITP within which the reference's own round trip counts as having returned a colour
_JUDGED_BY_WORST = ("greys", "corners")


@dataclass(frozen=True)
class Trial:
    """The code values that a route gave for a set of colours, beside the right ones."""

    screen: Screen
    given: Colours
    wanted: Colours

    @cached_property
    def errors(self) -> Floats:
        return self.screen.delta_e(self.given, self.wanted)

    @property
    def code_errors(self) -> Floats:
        return 1023 * np.abs(self.screen.clip(self.given) - self.wanted).max(axis=-1)


class Bench:
    """`scenes` holds sets of ACES2065-1 colours by the name of their measure."""

    def __init__(self, reference: Reference, scenes: Mapping[str, Colours]) -> None:
        self.reference = reference
        self.scenes = scenes
        self.rendered = {name: reference.forward(aces) for name, aces in scenes.items()}

    @cached_property
    def cubes(self) -> dict[str, Colours]:
        rendering = self.reference.rendering
        return {name: samples.cube_xyz(rendering, points) for name, points in samples.cube_sets().items()}

    @cached_property
    def returned(self) -> dict[str, NDArray[np.bool_]]:
        """Which colours of each cube set the reference itself brings back."""
        forward, inverse = self.reference.forward, self.reference.inverse
        return {name: delta_e_itp(forward(inverse(xyz)), xyz) < RETURNED for name, xyz in self.cubes.items()}

    @property
    def reach(self) -> float:
        return rounded(self.returned["round_trip"].mean())

    def trials(self, screen: Screen, route: Route, names: Iterable[str]) -> dict[str, Trial]:
        """A set that is left with no colours has no trial."""
        trials = {name: self._trial(screen, route, name) for name in names}
        return {name: trial for name, trial in trials.items() if len(trial.wanted)}

    def _trial(self, screen: Screen, route: Route, name: str) -> Trial:
        if name in self.scenes:
            return Trial(screen, route.forward(self.scenes[name]), screen.signal(self.rendered[name]))
        assert route.inverse is not None
        cube = "round_trip" if name == "inverse" else name
        # Not clipped, as in a float image: P3's red has a negative blue in Rec.2020.
        codes = screen.display.encode(self.cubes[cube][self.returned[cube]])
        aces = route.inverse(codes)
        given = screen.signal(self.reference.forward(aces)) if name == "inverse" else route.forward(aces)
        return Trial(screen, given, screen.clip(codes))

    def behaviour(self, screen: Screen, route: Route, plain: Route | None) -> list[Figure]:
        """With no plain bake to stand beside, the ramps of saturated colours are left out too."""
        ours = behaviour(self.reference, screen, route, ramps=plain is not None)
        theirs = behaviour(self.reference, screen, plain) if plain else {}
        return [figure(name, screen, value, theirs.get(name)) for name, value in ours.items()]


def figure(name: str, screen: Screen, value: float, plain: float | None) -> Figure:
    plain_value = None if plain is None else rounded(plain)
    return Figure(name=name, display=screen.display.name, value=rounded(value), plain_value=plain_value)


def measures(trials: Mapping[str, Trial], plain_trials: Mapping[str, Trial]) -> list[Measure]:
    return [_measure(name, trial, plain_trials.get(name)) for name, trial in trials.items()]


def _measure(name: str, trial: Trial, plain_trial: Trial | None) -> Measure:
    ours, plain = Stats.of(trial.errors), Stats.of(plain_trial.errors) if plain_trial else None
    by_worst = name in _JUDGED_BY_WORST
    return Measure(
        name=name,
        display=trial.screen.display.name,
        statistic="max" if by_worst else "p99",
        value=ours.max if by_worst else ours.p99,
        plain_value=None if plain is None else plain.max if by_worst else plain.p99,
        samples=len(trial.errors),
        delta_e=ours,
        code_values=Stats.of(trial.code_errors),
        plain=plain,
    )
