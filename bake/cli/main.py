"""The `bake` command."""

import io
import sys
from typing import Annotated

import typer

from bake.cli import apply, build, export, midtones, pack, tonemap, validate
from bake.cli.console import err, out
from bake.errors import BakeError
from bake.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
image = typer.Typer(no_args_is_help=True, help="Published methods that work on whole images.")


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


for _module in (build, validate, export, pack, apply, midtones, tonemap):
    _module.register(app, image)
app.add_typer(image, name="image")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a log in a legacy code page has no Δ
    try:
        app(prog_name="bake")
    except BakeError as error:
        err.print(f"error: {error}")
        sys.exit(2)
