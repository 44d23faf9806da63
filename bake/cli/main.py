"""The `bake` command."""

import sys
from importlib import import_module
from typing import Annotated

import typer

from bake.cli.console import err, out
from bake.errors import BakeError
from bake.version import __version__

# Each module has `register(app)`, or `register(app, image)` if it also adds to `bake image`.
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


for _name in ("build", "validate", "export", "pack", "apply", "midtones", "tonemap"):
    try:
        import_module(f"bake.cli.{_name}").register(app, image)
    except ModuleNotFoundError as _error:
        if _error.name != f"bake.cli.{_name}":
            raise
app.add_typer(image, name="image")


def main() -> None:
    try:
        app(prog_name="bake")
    except BakeError as error:
        err.print(f"error: {error}")
        sys.exit(2)
