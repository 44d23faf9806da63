"""A pipeline as a user names it. This imports nothing heavy, since `bake --help` loads it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from bake.formats.ranges import LutRange, Range

if TYPE_CHECKING:
    from bake.ocio.spaces import Spaces
    from bake.reference.rendering import Rendering

Box: TypeAlias = Literal["passes", "stretches"]  # what a LUT box does to 64 to 940


@dataclass(frozen=True)
class Request:
    space: str | None = None
    looks: Sequence[str] | None = None
    look_space: str | None = None
    display: str | None = None
    view: str | None = None
    target: str | None = None
    recipe: Path | None = None
    config: str | None = None
    output_space: str | None = None
    source_input: str | None = None
    amf: Path | None = None
    ignore_applied: bool = False
    show_lut: Path | None = None
    lut_input: str | None = None
    lut_output: str | None = None
    lut_input_range: LutRange | None = None
    lut_output_range: LutRange | None = None
    input_range: Range | None = None  # of a LUT file that is written or checked
    output_range: Range | None = None
    box: Box | None = None
    rendering: "Rendering | None" = None  # a user's own, as the view
    inverse: bool = False
    shot: str | None = None
    opened: "Spaces | None" = None  # `config`, if it has been read for another shot
