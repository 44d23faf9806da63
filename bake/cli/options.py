"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from bake.lattice.quality import Quality

DisplayOption = Annotated[str | None, typer.Option("--display", help="The display, as `bake list` shows it.")]
ViewOption = Annotated[str | None, typer.Option("--view", help="The view on that display.")]
TargetOption = Annotated[
    str | None, typer.Option("--target", help="sdr, hdr1000 or hdr4000, in place of --display and --view.")
]
RecipeOption = Annotated[
    Path | None, typer.Option("--recipe", help="The recipe that has the view. Default: the built-in one.")
]
QualityOption = Annotated[
    Quality | None,
    typer.Option(case_sensitive=False, help="draft samples; final fits. Default: the recipe's, or final."),
]
KeepOldOption = Annotated[
    bool, typer.Option("--keep-old", help="Keep superseded LUTs, for programs that have the old config open.")
]
