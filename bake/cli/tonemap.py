"""`bake image saturation`, `bake image tonemap` and `bake shot`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from bake.cli import console
from bake.cli.image_options import CompressionOption, DepthOption, LayerOption
from bake.cli.options import KeepOldOption, QualityOption

Method = Literal["pouli", "schlick", "mantiuk", "sikudova"]
Chroma = Literal["hue", "global"]
Lightness = Literal["photographic", "cusp"]

OutArgument = Annotated[Path, typer.Argument(metavar="OUT", help="The image to write.")]
SpaceOption = Annotated[
    str | None, typer.Option("--input", help="The scene's colour space. Default: from the file's tags.")
]
ChromaOption = Annotated[
    Chroma, typer.Option(case_sensitive=False, help="Compress chroma hue by hue, or by one factor.")
]
LightnessOption = Annotated[
    Lightness,
    typer.Option(case_sensitive=False, help="Reinhard's operator, or alignment with the gamut's cusps."),
]
KeyOption = Annotated[
    float | None,
    typer.Option(help="Put the log-average here: 0.18 is the paper's rule. Default: keep a dark scene dark."),
]
ExposureOption = Annotated[
    float | None, typer.Option(help="In place of --key: stops from the file's own exposure, which is 0.")
]


def saturation(
    hdr: Annotated[Path, typer.Argument(metavar="HDR", help="The scene image.")],
    mapped: Annotated[Path, typer.Argument(metavar="MAPPED", help="The same image, after any tone mapper.")],
    out: OutArgument,
    method: Annotated[Method, typer.Option(case_sensitive=False, help="Whose correction.")] = "pouli",
    amount: Annotated[
        float | None,
        typer.Option("--saturation", help="Schlick's or Mantiuk's p, 0 to 1. Default: from the tone curve."),
    ] = None,
    space: SpaceOption = None,
    display: Annotated[
        str | None, typer.Option(help="The display that MAPPED is for. Default: from the file's tags.")
    ] = None,
    chroma: Annotated[
        Chroma | None, typer.Option(case_sensitive=False, help="With sikudova: by hue (default), or global.")
    ] = None,
    layer: LayerOption = None,
    mapped_layer: Annotated[str | None, typer.Option(help="MAPPED's layer; --layer is HDR's.")] = None,
    depth: DepthOption = None,
    compression: CompressionOption = None,
) -> None:
    """Repair a tone-mapped image's colour: its own lightness, with the original's hue and saturation.

    Example: bake image saturation scene.exr mapped.png repaired.png
    """
    from bake.formats.images.storage import Storage
    from bake.pictures.saturation import saturation_file

    layers, storage = (layer, mapped_layer), Storage(depth, compression)
    console.wrote(
        out, *saturation_file(hdr, mapped, out, method, amount, space, display, chroma, layers, storage)
    )


def tonemap(
    source: Annotated[Path, typer.Argument(metavar="IN", help="The scene image.")],
    out: OutArgument,
    chroma: ChromaOption = "hue",
    lightness: LightnessOption = "photographic",
    key: KeyOption = None,
    exposure: ExposureOption = None,
    space: SpaceOption = None,
    display: Annotated[
        str | None, typer.Option(help="The display, as `bake list` shows it. Default: sRGB.")
    ] = None,
    gamut: Annotated[str | None, typer.Option(help="A gamut to keep within. Default: the display's.")] = None,
    peak: Annotated[
        float | None, typer.Option(help="In nits. Default: 100, or 1000 on an HDR display.")
    ] = None,
    recipe: Annotated[Path | None, typer.Option(help="A recipe that defines the display.")] = None,
    layer: LayerOption = None,
    depth: DepthOption = None,
    compression: CompressionOption = None,
) -> None:
    """Fit a scene image to a display with Šikudová's framework, leaving no pixel out of gamut.

    Example: bake image tonemap scene.exr picture.png --lightness cusp
    """
    from bake.formats.images.storage import Storage
    from bake.pictures.tonemap import find_target, tonemap_file
    from bake.reference.exposure import Rule

    rule, target = Rule(key, exposure), find_target(display, gamut, peak, recipe)
    storage = Storage(depth, compression)
    used, notes, warnings = tonemap_file(source, out, target, chroma, lightness, space, rule, layer, storage)
    console.out.print(str(used))
    console.wrote(out, notes, warnings)


def shot(
    plates: Annotated[
        list[Path],
        typer.Argument(metavar="PLATE...", help="Scene images, or sequences such as plate.####.exr."),
    ],
    name: Annotated[str, typer.Option(help="The shot's name.")],
    out: Annotated[Path, typer.Option(help="The build's folder.")] = Path(),
    chroma: ChromaOption = "hue",
    lightness: LightnessOption = "photographic",
    key: KeyOption = None,
    exposure: ExposureOption = None,
    space: SpaceOption = None,
    recipe: Annotated[
        Path | None, typer.Option(help="The recipe to build. Default: the folder's, or the built-in one.")
    ] = None,
    quality: QualityOption = None,
    keep_old: KeepOldOption = False,
    layer: LayerOption = None,
) -> None:
    """Analyse a shot's frames together, and add its LUTs to the config's view "Shot", which reads $SHOT.

    Example: bake shot "plates/sh010.####.exr" --name sh010
    """
    from bake.build.add_shot import add_shot
    from bake.reference.exposure import Rule

    with console.progress() as report:
        added = add_shot(
            plates,
            name,
            out,
            chroma=chroma,
            lightness=lightness,
            rule=Rule(key, exposure),
            space=space,
            layer=layer,
            recipe=recipe,
            quality=quality,
            keep_old=keep_old,
            report=report,
        )
    console.out.print(f"{'The LUT, in ΔE ITP from':44}{'Mean':>8}{'p99':>8}{'Worst':>8}")
    for label, distance in (
        ("the spatial result with the shot's analysis", added.distances.shot),
        ("each frame tone mapped alone", added.distances.frames),
    ):
        console.out.print(f"{label:44}" + "".join(f"{figure:8.2f}" for figure in distance))
    console.out.print(f"Measured on {added.display}.\n{added.exposure}")
    console.wrote(added.path, added.notes, added.warnings)
    console.out.print(f'Config: {added.config.absolute()}. Set SHOT={name}, and choose the view "Shot".')
