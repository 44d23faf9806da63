"""Transforms by name or from files: apply, join, invert, write and check them."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from bake.api.arguments import FilePath, one_of, optional_path
from bake.errors import BakeError
from bake.export.single_lut import Options, Written
from bake.formats.ranges import LutRange, Range
from bake.reference.arrays import Colours
from bake.reference.rendering import Rendering
from bake.sources.by_name import for_lut
from bake.sources.pipeline import Pipeline
from bake.sources.request import Box, Request
from bake.transforms import transform as core

if TYPE_CHECKING:
    from bake.measure.stats import Stats
    from bake.verify.inspect.inspection import Inspection

Named = TypeVar("Named", Request, Pipeline)


class Checked(NamedTuple):
    passed: bool
    errors: "Stats"  # on the colours of a picture: in ΔE ITP for a view, and otherwise in 10-bit code values
    problems: list[str]
    notes: list[str]


class Transform:
    """Made by `transform` or `read_lut`. It never changes: its methods return new ones."""

    def __init__(self, source: core.Transform | Request, pipeline: Pipeline | None = None) -> None:
        self._source = source
        self._pipeline = pipeline or (for_lut(source) if isinstance(source, Request) else None)

    @cached_property
    def _lut(self) -> core.Transform:
        return self._pipeline.lut if self._pipeline else self._source  # type: ignore[return-value]

    def __repr__(self) -> str:
        return f"<Transform {'inverse of ' * bool(self._lut.undoes)}{self._lut.name}>"

    @property
    def notes(self) -> list[str]:
        """What was chosen on your behalf, and warnings."""
        return list((self._pipeline or self._lut).notes)

    def apply(self, pixels: ArrayLike) -> Colours:
        """The exact result for any `(..., 3)` array, in float64. A display's signal is clipped."""
        try:
            colours = np.asarray(pixels, np.float64)
        except (TypeError, ValueError) as error:
            raise BakeError("Give an array of numbers, shaped (..., 3).") from error
        return self._lut(colours)

    def inverse(self) -> "Transform":
        names, pipeline = self._source, self._pipeline
        if pipeline is None or not isinstance(names, Request):
            return Transform(self._lut.inverse())
        return Transform(_turned(names), _turned(pipeline))

    def then(self, following: "Transform") -> "Transform":
        """This one, and then that one. Where both name the space between them, it must be the same."""
        if not isinstance(following, Transform):
            raise BakeError("Give a transform, from bake.transform or bake.read_lut.")
        given, taken = self._lut.output, following._lut.input
        if given.name and taken.name and (given.name, given.range) != (taken.name, taken.range):
            raise BakeError(
                f'The first gives "{given.name}" in {given.range} range, and the second takes '
                f'"{taken.name}" in {taken.range} range. Put a conversion between them: '
                "bake.transform(input=..., output=...)."
            )
        return Transform(self._lut.then(following._lut))

    def write(
        self, path: FilePath, *, size: int | None = None, host: str | None = None, force: bool = False
    ) -> Written:
        """Do what `bake export` or `bake convert` does, in the format that the suffix names."""
        from bake.export.convert import write_transform
        from bake.export.pipeline_file import export_pipeline

        options = _options(size, host, force)
        if self._pipeline:
            return export_pipeline(Path(path), self._pipeline, options)
        return write_transform(Path(path), self._lut, options)

    def write_look(
        self, path: FilePath, *, view: str | None = None, size: int | None = None, force: bool = False
    ) -> Written:
        """Do what `bake export-look` does, for the transform of a show LUT."""
        from bake.export.look_file import export_look

        if self._pipeline is None:
            raise BakeError("Name the show LUT with bake.transform(lut=..., lut_input=..., display=...).")
        return export_look(Path(path), self._pipeline, view, _options(size, None, force))

    def check(
        self, lut: FilePath, *, tolerance: float | None = None, json: FilePath | None = None
    ) -> Checked:
        """Do what `bake check` does. It writes the report only if `json` names a file for it."""
        from bake.verify.check import check, check_codes

        if not isinstance(names := self._source, Request):
            if json is not None:
                raise BakeError(
                    "A report needs colour spaces. Leave out json, or name them with bake.transform."
                )
            errors, problems = check_codes(Path(lut), names, tolerance)
            return Checked(not problems, errors, problems, self.notes)
        found = check(
            Path(lut),
            for_lut(names, measured=True),
            json_file=optional_path(json),
            tolerance=tolerance,
        )
        view = found.views[0]
        judged = view.measure(found.headline)
        assert judged is not None
        problems = [*(mistake.message for mistake in view.mistakes), *view.failures] * (not found.passed)
        return Checked(found.passed, judged.delta_e, problems, [*self.notes, *found.notes])


def _turned(named: Named) -> Named:
    ranges: dict[str, Any] = {"input_range": named.output_range, "output_range": named.input_range}
    return replace(named, inverse=not named.inverse, **ranges)


def _options(size: int | None, host: str | None, force: bool) -> Options:
    if size is not None and not isinstance(size, int | np.integer):
        raise BakeError(f"There is no size {size!r}. Give a whole number, such as 33.")
    return Options(size and int(size), host, force=force)


def transform(
    *,
    input: str | None = None,
    looks: Sequence[FilePath] = (),
    look_space: str | None = None,
    shot: str | None = None,
    target: str | None = None,
    display: str | None = None,
    view: str | Rendering | None = None,
    recipe: FilePath | None = None,
    config: FilePath | None = None,
    output: str | None = None,
    source_input: str | None = None,
    amf: FilePath | None = None,
    ignore_applied: bool = False,
    lut: FilePath | None = None,
    lut_input: str | None = None,
    lut_output: str | None = None,
    lut_input_range: LutRange | None = None,
    lut_output_range: LutRange | None = None,
    input_range: Range | None = None,
    output_range: Range | None = None,
    box: Box | None = None,
    inverse: bool = False,
) -> Transform:
    """The transform that the command line's pipeline options name. `view` may also be a rendering."""
    for scale in (lut_input_range, lut_output_range):
        one_of(scale, "range", "full", "legal")
    for each in (input_range, output_range):
        one_of(each, "range", "full", "legal", "extended")
    request = Request(
        space=input,
        looks=[os.fspath(each) for each in ([looks] if isinstance(looks, str | os.PathLike) else looks)],
        look_space=look_space,
        box=one_of(box, "box", "passes", "stretches"),
        shot=shot,
        target=target,
        display=display,
        view=None if isinstance(view, Rendering) else view,
        rendering=view if isinstance(view, Rendering) else None,
        recipe=optional_path(recipe),
        config=None if config is None else os.fspath(config),
        output_space=output,
        source_input=source_input,
        amf=optional_path(amf),
        ignore_applied=ignore_applied,
        show_lut=optional_path(lut),
        lut_input=lut_input,
        lut_output=lut_output,
        lut_input_range=lut_input_range,
        lut_output_range=lut_output_range,
        input_range=input_range,
        output_range=output_range,
        inverse=inverse,
    )
    return Transform(request)


def read_lut(path: FilePath, *, id: str | None = None) -> Transform:
    """Any LUT or CDL file, on its own code values. `id` chooses a correction in a CDL file."""
    from bake.transforms.lut_file import lut_transform

    return Transform(lut_transform(Path(path), None if id is None else str(id)))


def inspect_lut(path: FilePath) -> "Inspection":
    """What a LUT file is, as far as its name, comments and greys tell."""
    from bake.transforms.lut_identity import identify
    from bake.verify.inspect.inspection import inspection_of

    return inspection_of(identify(Path(path)))
