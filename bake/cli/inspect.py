"""`bake inspect` and `bake diff`."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated

import typer

from bake.cli import console
from bake.cli.image_options import LayerOption
from bake.cli.options import DetailsOption
from bake.errors import BakeError
from bake.names import printable

ImageOption = Annotated[
    Path | None, typer.Option("--image", metavar="FILE", help="The page's picture. Default: a test chart.")
]
ImageSpaceOption = Annotated[
    str | None, typer.Option("--input", metavar="SPACE", help="The picture's space. Default: by its tags.")
]
JsonOption = Annotated[
    Path | None, typer.Option("--json", metavar="FILE", help="Write the findings as data.")
]
PageOption = Annotated[
    Path | None, typer.Option("--page", metavar="FILE", help="Default: beside --json, or else in reports/.")
]


def inspect(
    lut: Annotated[Path, typer.Argument(help="Any LUT or CDL file.")],
    image: ImageOption = None,
    space: ImageSpaceOption = None,
    layer: LayerOption = None,
    correction: Annotated[str | None, typer.Option("--id", help="Which correction of a CDL file.")] = None,
    json_file: JsonOption = None,
    page: PageOption = None,
) -> None:
    """Say what a LUT is, and write a page that shows what it does to a picture.

    Example: bake inspect final_v3.cube --image plate.exr
    """
    from bake.transforms.lut_identity import identify
    from bake.verify.inspect.inspection import in_words, inspection_of
    from bake.verify.inspect.page import lut_page, picture_for

    found, picture = identify(lut, correction), picture_for(image, space, layer)
    facts = inspection_of(found)
    lines = in_words(found, facts)
    where = _write(
        f"{lut.name}.inspect",
        lambda: lut_page(found, lines, facts.command, picture),
        page,
        json_file,
        facts.as_json(),
        [lut, image],
    )
    console.notes([picture.note] * bool(image))
    _print([*lines, *where, ("To use it" if facts.sure_input else "To try it", printable(facts.command))])


def diff(
    first: Annotated[
        str, typer.Argument(metavar="A", help="A LUT, or a config: a file, a folder or ocio://.")
    ],
    second: Annotated[str, typer.Argument(metavar="B", help="Another of the same kind.")],
    image: ImageOption = None,
    space: ImageSpaceOption = None,
    layer: LayerOption = None,
    json_file: JsonOption = None,
    page: PageOption = None,
    details: DetailsOption = False,
) -> None:
    """Say how two LUTs or two configs differ. Exits 0 if they are the same, and 1 if not.

    Example: bake diff ocio://studio-config-v4.0.0_aces-v2.0_ocio-v2.5 ocio://studio-config-latest
    """
    from bake.formats.lut_reader import LUT_SUFFIXES

    are_luts = [Path(name).suffix.lower() in (*LUT_SUFFIXES, ".dctl") for name in (first, second)]
    if any(are_luts) and not all(are_luts):
        raise BakeError(
            f"Of {first} and {second}, only one is named as a LUT. Give two LUTs or two configs; "
            "`bake check` measures a LUT against a config's view."
        )
    if not any(are_luts):
        if image or page:
            raise BakeError("--image and --page are for LUTs. To see two views, use `bake compare`.")
        raise typer.Exit(_diff_configs(first, second, json_file, details))
    from bake.transforms.lut_identity import identify
    from bake.verify.inspect.lut_diff import diff_in_words, diff_luts, lut_answer
    from bake.verify.inspect.page import diff_page, picture_for

    a, b, picture = identify(Path(first)), identify(Path(second)), picture_for(image, space, layer)
    found = diff_luts(a, b)
    lines, answer = diff_in_words(found, a, b), lut_answer(found)
    data = _as_json({"kind": "luts", **found.model_dump(mode="json")})
    make = None if found.same and not (page or image) else lambda: diff_page(a, b, lines, answer, picture)
    where = _write(f"{a.path.name}.{b.path.name}.diff", make, page, json_file, data, [a.path, b.path, image])
    console.notes([picture.note] * bool(image))
    _print([*lines, *where])
    console.out.print(answer)
    raise typer.Exit(0 if found.same else 1)


def _diff_configs(first: str, second: str, json_file: Path | None, details: bool) -> int:
    from bake.formats.atomic import refuse_overwriting, write_file
    from bake.ocio.config_io import config_at
    from bake.verify.config_diff import diff_configs
    from bake.verify.report.diff_text import diff_answer, diff_lines

    names = [config_at(name) for name in (first, second)]
    if json_file:
        refuse_overwriting(json_file, map(Path, names))
    with console.progress(lines=False) as report:
        changes, unmeasured = diff_configs(names[0], names[1], report)
    if json_file:
        listed = [change.model_dump(mode="json") for change in changes]
        write_file(
            json_file,
            _as_json({"kind": "configs", "same": not changes, "changes": listed, "unmeasured": unmeasured}),
        )
    if unmeasured:
        more = f", and {len(unmeasured) - 1:,} more" * (len(unmeasured) > 1)
        console.notes(
            [printable(f"warning: This loads in neither, and was not compared: {unmeasured[0]}{more}.")]
        )
    console.out.print("\n".join([*diff_lines(changes, details=details), diff_answer(changes)]))
    return 1 if changes else 0


def _as_json(fields: dict[str, object]) -> bytes:
    return json.dumps({"version": 1, **fields}, indent=1).encode() + b"\n"


def _write(
    stem: str,
    make_page: Callable[[], bytes] | None,
    page: Path | None,
    json_file: Path | None,
    data: bytes,
    inputs: Sequence[Path | None],
) -> list[tuple[str, str]]:
    """A page that nobody asked for by name is not worth failing for, as in a folder that is read-only."""
    from bake.formats.atomic import refuse_overwriting, write_file

    path = page or (json_file.with_suffix(".html") if json_file else Path("reports", f"{stem[:200]}.html"))
    if json_file == path:
        raise BakeError(
            f"{json_file} would be both the page and the data. Give --json a name that ends in .json."
        )
    for output in filter(None, (path, json_file)):
        refuse_overwriting(output, filter(None, inputs))
    if json_file:
        write_file(json_file, data)
    if make_page is None:
        return []
    try:
        write_file(path, make_page())
    except BakeError as error:
        if page:
            raise
        return [("Page", f"Not written. {error} --page names another place.")]
    return [("Page", printable(str(path)))]


def _print(lines: Sequence[tuple[str, str]]) -> None:
    for label, text in lines:
        console.out.print(f"{label:11}{text}")
