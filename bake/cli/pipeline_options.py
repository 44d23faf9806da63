"""The options that name a pipeline, in `export`, `check` and `apply` alike."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from bake.formats.ranges import LutRange
from bake.sources.request import Request


def _option(kind: Any, flag: str, metavar: str | None, text: str) -> Any:
    option = typer.Option(flag, metavar=metavar, help=text, rich_help_panel="Pipeline", case_sensitive=False)
    return Annotated[kind, option]


_TEXT, _FILE, _RANGE = str | None, Path | None, LutRange | None
_OPTIONS = {  # by the field of a Request
    "space": _option(
        _TEXT,
        "--input",
        "SPACE",
        "The scene's colour space. For an image, the default is by its tags.",
    ),
    "looks": _option(
        list[str] | None, "--look", "NAME|FILE", "A look, CDL or LUT before the view. Repeat for more."
    ),
    "look_space": _option(
        _TEXT, "--look-space", "SPACE", "Where a look's file works. Default: ACEScct; for a CLF, ACES2065-1."
    ),
    "shot": _option(_TEXT, "--shot", "NAME", "The shot whose grade goes before the view. Default: $SHOT."),
    "target": _option(
        _TEXT, "--target", "NAME", "sdr (rec709), hdr1000 or hdr4000, in place of --display and --view."
    ),
    "display": _option(_TEXT, "--display", "NAME", "The display, as `bake list` shows it."),
    "view": _option(_TEXT, "--view", "NAME", "The view on that display."),
    "recipe": _option(_FILE, "--recipe", "FILE", "The recipe that has the view. Default: the built-in one."),
    "config": _option(_TEXT, "--config", "FILE", "The OpenColorIO config that has the view."),
    "output_space": _option(
        _TEXT, "--output", "SPACE", "A space of the config, in place of a display and a view."
    ),
    "source_input": _option(
        _TEXT, "--source-input", "SPACE", "What the config's scene_linear is, if unclear."
    ),
    "amf": _option(_FILE, "--amf", "FILE", "An ACES Metadata File, for the input, the looks and the view."),
    "ignore_applied": _option(
        bool, "--ignore-applied", None, "Use the AMF's stages that are marked as applied, too."
    ),
    "show_lut": _option(_FILE, "--lut", "FILE", "A show LUT as the view, with --lut-input and --display."),
    "lut_input": _option(_TEXT, "--lut-input", "SPACE", "The colour space that the show LUT takes."),
    "lut_output": _option(_TEXT, "--lut-output", "NAME", "The display it was made for. Default: --display."),
    "lut_input_range": _option(_RANGE, "--lut-input-range", None, "Of the show LUT. Default: by its tags."),
    "lut_output_range": _option(_RANGE, "--lut-output-range", None, "The same, for its output."),
    "inverse": _option(bool, "--inverse", None, "Go from the display back to SPACE."),
}


def names_a_pipeline(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command these options in place of its first parameter, a Request."""

    @wraps(command)
    def run(**values: Any) -> None:
        command(Request(**{name: values.pop(name) for name in _OPTIONS}), **values)

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = list(inspect.signature(command).parameters.values())[1:] + [
        inspect.Parameter(name, keyword, default=getattr(Request, name), annotation=option)
        for name, option in _OPTIONS.items()
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
