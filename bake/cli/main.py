"""The `bake` command."""

import gc
import io
import os
import re
import sys
import traceback
from contextlib import suppress
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from bake.cli import (
    apply,
    build,
    compare,
    convert,
    downgrade,
    export,
    export_look,
    inspect,
    midtones,
    pack,
    tonemap,
    validate,
)
from bake.cli.console import err, out
from bake.errors import BakeError, ToleranceError
from bake.version import __version__

_DEBUG = "BAKE_DEBUG"

_JOBS: dict[str, list[Any]] = {
    "Build a config": [
        build.init,
        build.list_names,
        build.build,
        downgrade.downgrade,
        validate.validate,
        pack.pack,
        tonemap.shot,
    ],
    "Write or check a LUT": [
        export.export,
        export_look.export_look,
        export.export_resolve,
        midtones.export_midtones,
        convert.convert,
        inspect.inspect,
        validate.check,
        inspect.diff,
    ],
    "Render pictures": [apply.apply, compare.compare],
}
_IMAGE_METHODS: list[Any] = [tonemap.tonemap, tonemap.saturation, midtones.midtones]


def _without_types(parameters: list[Any]) -> list[Any]:
    """typer would print a type beside each flag, though a flag takes no value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))


app = typer.Typer(
    cls=_Group,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
image = typer.Typer(cls=_Group, no_args_is_help=True, help="Published methods that work on whole images.")


def _version(wanted: bool) -> None:
    if wanted:
        out.print(f"ocio-bake {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Bake ACES 2.0 and other renderings into LUTs and an OpenColorIO config."""


for _job, _commands in _JOBS.items():
    for _command in _commands:
        _name = _command.__name__.removesuffix("_names").replace("_", "-")
        app.command(_name, cls=_Command, rich_help_panel=_job)(_command)
for _command in _IMAGE_METHODS:
    image.command(cls=_Command)(_command)
app.add_typer(image, name="image", rich_help_panel="Render pictures")


def _with_home(argument: str) -> str:
    """A shell leaves `~` alone in `--out=~/ocio`, and in the quotes that a sequence's name needs."""
    found = re.fullmatch(r"(--[\w-]+=)?(~[/\\].*)", argument)
    return (found[1] or "") + os.path.expanduser(found[2]) if found else argument  # noqa: PTH111


def _explain(error: Exception) -> tuple[str, int]:
    """The message and the exit code. Only a LUT that is over tolerance gives 1."""
    if isinstance(error, BakeError):
        return str(error), 1 if isinstance(error, ToleranceError) else 2
    if isinstance(error, MemoryError):
        return "Out of memory. Close other programs, or use a smaller size, a smaller image or fewer jobs.", 2
    if isinstance(error, UnicodeEncodeError) and error.encoding != "utf-8":
        return f"{error.object[-200:]} cannot be a file's name in this locale. Set PYTHONUTF8 to 1.", 2
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}. Check the paths, their permissions and the free space.", 2
    return (
        f"A fault in ocio-bake {__version__}: {type(error).__name__}: {error}\n"
        f"To report it, run the command again with {_DEBUG}=1 set, and include the output."
    ), 3


def _start_again_in_utf8() -> None:
    """In the C locale, Python can be left with no way to name a file that has an accent."""
    if sys.getfilesystemencoding() == "ascii" and not sys.flags.utf8_mode:
        settings = {"PYTHONIOENCODING": "ascii", **os.environ, "PYTHONUTF8": "1"}
        os.execve(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]], settings)


def main() -> None:
    _start_again_in_utf8()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # work is threaded in blocks; its threads only spin
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a log in a legacy code page has no Δ
    sys.argv[1:] = map(_with_home, sys.argv[1:])
    try:
        app(prog_name="bake")
    except Exception as error:
        message, code = _explain(error)
        with suppress(OSError):  # stderr may be on the same full disk
            if os.environ.get(_DEBUG) and not isinstance(error, BakeError):
                traceback.print_exc()
            err.print(f"error: {message}")
        _drop_unwritable_output()
        sys.exit(code)


def _drop_unwritable_output() -> None:
    """Python flushes the streams again as it exits, and would report the failure with another exit code."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
