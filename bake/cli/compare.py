"""`bake compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bake.cli import console
from bake.cli.image_options import LayerOption
from bake.cli.tonemap import ExposureOption, KeyOption, SpaceOption
from bake.errors import BakeError
from bake.names import printable
from bake.sources.request import Request

if TYPE_CHECKING:
    from bake.reference.exposure import Rule


def _own(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(
        flag, metavar=metavar, help=text, rich_help_panel="Your own: repeat any of the first five"
    )


def compare(
    source: Annotated[Path, typer.Argument(metavar="IMAGE", help="The scene image.")],
    out: Annotated[
        Path | None, typer.Option(help="The sheet to write. Default: IMAGE's name + -compare.png, here.")
    ] = None,
    key: KeyOption = None,
    exposure: ExposureOption = None,
    space: SpaceOption = None,
    layer: LayerOption = None,
    luts: Annotated[list[Path] | None, _own("--lut", "FILE", "A camera-to-display LUT.")] = None,
    lut_inputs: Annotated[
        list[str] | None, _own("--lut-input", "SPACE", "What it takes. Default: by its name and comments.")
    ] = None,
    views: Annotated[
        list[str] | None, _own("--view", "NAME", "A view. Looks and shots use the first.")
    ] = None,
    looks: Annotated[
        list[str] | None, _own("--look", "NAME|FILE", "A look, a CDL, or a LUT that is one.")
    ] = None,
    shots: Annotated[list[str] | None, _own("--shot", "NAME", "A shot's grade.")] = None,
    look_space: Annotated[str | None, _own("--look-space", "SPACE", "Where the looks' files work.")] = None,
    display: Annotated[
        str | None, _own("--display", "NAME", "The views' display. Default: each one's first.")
    ] = None,
    recipe: Annotated[
        Path | None, _own("--recipe", "FILE", "Default: the build's here, or the built-in one.")
    ] = None,
    config: Annotated[str | None, _own("--config", "FILE", "Any config, in place of a recipe.")] = None,
) -> None:
    """Make a contact sheet of one picture: through your LUTs, views, looks and shots, or twelve renderings.

    Example: bake compare scene.exr --out sheet.png

    Example: bake compare plate.exr --lut show.cube --lut-input LogC4 --look warm.cc --shot sh010
    """
    from bake.reference.exposure import Rule

    out, rule = out or Path(f"{source.stem}-compare.png"), Rule(key, exposure)
    if not (luts or views or looks or shots):
        if lut_inputs or look_space or display or recipe or config:
            raise BakeError("Name what to compare with --lut, --view, --look or --shot.")
        _renderings(source, out, space, rule, layer)
        return
    if key is not None:
        raise BakeError("--key is for the renderings that meter a picture. Give --exposure, in stops.")
    from bake.pictures.side_by_side import Wanted, side_by_side

    wanted = Wanted(luts or (), lut_inputs or (), views or (), looks or (), shots or ())
    base = Request(space=space, look_space=look_space, display=display, recipe=recipe, config=config)
    tiles, notes = side_by_side(source, out, wanted, base, exposure or 0, layer)
    for tile in tiles:
        console.out.print(printable(f"{tile.title}: {'. '.join(tile.lines)}."))
    console.wrote(out, notes, [])


def _renderings(source: Path, out: Path, space: str | None, rule: "Rule", layer: str | None) -> None:
    from bake.pictures.compare import compare_file
    from bake.reference.exposure import AUTOMATIC

    with console.progress() as report:
        entries, used, note = compare_file(source, out, space, rule, layer, report)
    console.out.print(f"{'Rendering':36}{'Hue shift':>10}{'Out of gamut':>14}")
    for entry in entries:
        console.out.print(f"{entry.name:36}{entry.hue_shift:9.2f}°{entry.out_of_gamut:14.1%}")
    views = " The first four are views, at the file's own exposure." if used.rule == AUTOMATIC else ""
    console.out.print(f"{used}{views}")
    console.wrote(out, [note], [])
