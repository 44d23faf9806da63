"""Exports one view as one file."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from bake.accuracy.routes import Reference, Screen
from bake.config.spaces import find_space, space_encoding
from bake.errors import BakeError
from bake.export.chains import whole_chain
from bake.export.conversion import Conversion
from bake.export.dialects import Dialect, choose_dialect
from bake.export.files import as_written, file_bytes
from bake.export.header import describe
from bake.export.lattices import fitted_lattice
from bake.export.resolve_tags import output_tag
from bake.formats.atomic import refuse_overwriting, write_file
from bake.formats.dctl import write_dctl
from bake.recipe.plan import Plan, View
from bake.reference.displays import Display

ACES = "ACES2065-1"


class Exported(NamedTuple):
    content: bytes
    description: list[str]


def export_view(
    out: Path,
    plan: Plan,
    space: str,
    display: Display,
    view: View,
    *,
    inverse: bool = False,
    looks: Sequence[str] = (),
    size: int | None = None,
    host: str | None = None,
    input_range: Literal["full", "legal"] = "full",
    output_range: Literal["full", "legal"] = "full",
) -> list[str]:
    """Write the LUT from `space` to the view on `display`, or back. Returns the lines of its header."""
    dialect = choose_dialect(out, host, size)
    refuse_overwriting(out, [*map(Path, looks), *plan.inputs.values(), *filter(None, [plan.source])])
    reference = Reference(plan, view, tuple(looks))
    conversion = Conversion(
        find_space(space, plan), reference, Screen(display), inverse, input_range, output_range
    )
    _refuse_poor_results(out, conversion, dialect)
    content, description = exported(conversion, dialect)
    write_file(out, content)
    return description


def exported(
    conversion: Conversion, dialect: Dialect, store: Callable[[bytes], str] | None = None
) -> Exported:
    """`store` keeps the tables of an ACES DCTL in files of their own."""
    fit = whole_chain if dialect.holds == "chain" else fitted_lattice
    chain = as_written(fit(conversion, dialect), dialect)
    description = describe(conversion, chain, dialect)
    if dialect.suffix != ".dctl" or conversion.space != ACES:
        return Exported(file_bytes(chain, dialect, description, conversion.names), description)
    rendering, display = conversion.reference.rendering, conversion.screen.display
    tag = None if conversion.inverse else output_tag(display, 100 * rendering.peak)
    description.append(f"For Resolve's ACES Transforms/{'IDT' if conversion.inverse else 'ODT'} folder")
    if tag is None and not conversion.inverse:
        description.append("Resolve has no tag for this display, and will label the output Rec.709 gamma 2.4")
    return Exported(write_dctl(chain, description, aces=True, tag=tag, store=store), description)


def _refuse_poor_results(out: Path, conversion: Conversion, dialect: Dialect) -> None:
    space, inverse = conversion.space, conversion.inverse
    if space_encoding(space, conversion.reference.plan) == "data":
        raise BakeError(f'"{space}" holds data, not colour. Give the footage\'s colour space as --input.')
    if conversion.is_linear and (conversion.output_range if inverse else conversion.input_range) != "full":
        flag = "--output-range" if inverse else "--input-range"
        raise BakeError(f'"{space}" is linear light, which has no legal range. Leave out {flag}.')
    if conversion.is_linear and inverse and dialect.holds != "chain":
        raise BakeError(
            f'{out}: a {dialect.suffix} cannot interpolate linear output such as "{space}" well. '
            "Export a .clf or a .dctl, or use --input ACEScct and convert from ACEScct after the LUT."
        )
    shaped = "Export a .clf, a .dctl, a .csp, or a .cube with --for resolve"
    if conversion.is_linear and dialect.holds == "lattice":
        raise BakeError(
            f'{out}: this kind of {dialect.suffix} has no shaper, so linear input such as "{space}" '
            f"would lose its highlights and shadows. {shaped}; or use --input ACEScct and convert to ACEScct "
            "before the LUT."
        )
    if inverse and dialect.holds == "lattice" and conversion.top_code > 1.1:
        raise BakeError(
            f"{out}: this kind of {dialect.suffix} takes input up to 1, and the view's code values on "
            f"{conversion.screen.display.name} reach {conversion.top_code:.2f}. {shaped}."
        )
