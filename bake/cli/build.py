"""`bake build`, `bake init` and `bake list`."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bake.cli import console
from bake.cli.options import ForceOption, JobsOption, KeepOldOption, QualityOption
from bake.errors import BakeError
from bake.formats.profiles import ProfileName
from bake.grades.shot_names import LOOK, VARIABLE
from bake.names import counted, first_lines, printable
from bake.shell import setting, typed

if TYPE_CHECKING:
    from bake.folder.manifest import BuiltView
    from bake.grades.gather import Grades, ShotGrade

_USUAL_RECIPE = Path("recipe.toml")
_FEW = 3  # of a turnover's warnings, and of its faults

RecipeArgument = Annotated[Path | None, typer.Argument(help="A recipe. Default: the built-in one.")]


def build(
    recipe: RecipeArgument = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for configs/ and luts/.")] = Path(),
    base: Annotated[
        str | None,
        typer.Option(metavar="CONFIG", help="Add the views to this config. blender finds Blender's own."),
    ] = None,
    profile: Annotated[
        ProfileName | None, typer.Option(help="The oldest OpenColorIO that must load it. Default: 2.1.")
    ] = None,
    quality: QualityOption = None,
    jobs: JobsOption = None,
    force: ForceOption = False,
    keep_old: KeepOldOption = False,
) -> None:
    """Bake a recipe's views into LUTs and an OpenColorIO config.

    Example: bake build show.toml --out /shows/demo/ocio
    """
    from bake.build.builder import build as run
    from bake.recipe.load import given_keys, load_plan

    plan = load_plan(recipe, given_keys(base, profile))
    _note_unused_recipe(recipe, "build")
    if not plan.origin.data:
        console.err.print(f"note: {recipe} is empty, so the default views are built.")
    with console.progress() as report:
        built = run(
            plan,
            out,
            quality=quality,
            jobs=jobs,
            force=force,
            keep_old=keep_old,
            report=report,
        )
    for name, view in built.views.items():
        if view.caveat:
            console.err.print(f'warning: view "{name}": {view.caveat}')
    grades = built.plan.grades
    console.notes(map(printable, (*built.notes, *(grades.notes if grades else ()))))
    _section(
        f"Views, at {built.quality} quality",
        (
            (name, f"{_form(view)}, {'baked' if name in built.rebaked else 'up to date'}")
            for name, view in built.views.items()
        ),
    )
    if grades:
        console.out.print(f'Look "{LOOK}": {grades.summary}')
    console.out.print(f"Config: {built.config.absolute()}")
    if base:
        console.out.print(f"To use it, start the host after: {setting('OCIO', str(built.config.absolute()))}")


def init(
    recipe: Annotated[Path, typer.Argument(help="The file to write. It must not exist.")] = _USUAL_RECIPE,
    turnover: Annotated[
        Path | None,
        typer.Option("--from", metavar="FOLDER", help="A turnover of EDLs, ALEs, CDLs, AMFs and LUTs."),
    ] = None,
) -> None:
    """Write a recipe: the built-in one, with comments, or one for a turnover.

    Example: bake init show.toml --from turnover
    """
    from bake.formats.atomic import create_file
    from bake.recipe.schema import default_text

    if turnover is None:
        create_file(recipe, default_text().encode())
        console.out.print(f"Wrote {recipe}. Edit it, then give it to `bake build`.")
        return
    from bake.build.starter.recipe import starter_for

    starter = starter_for(turnover, recipe)
    create_file(recipe, starter.text.encode())
    grades, build_it = starter.grades, typed("bake", "build", str(recipe))
    faults = [str(fault) for fault in grades.faults] if grades else []
    notes = grades.notes if grades and not faults else []
    warnings = [note for note in notes if note.startswith("warning: ")]
    found = [
        *starter.found,
        *([grades.summary] if grades and not faults else []),
        *first_lines(warnings, _FEW, "`bake list`"),
    ]
    found += [f"`bake list` has {counted(len(notes) - len(warnings), 'more note')}."] * (
        len(notes) > len(warnings)
    )
    found += [f"Plates: {starter.plates}"] * bool(starter.plates)
    for title, lines in (
        ("Found", found),
        ("Guessed", starter.guessed),
        ("Ask the colourist (marked ASK in the recipe)", starter.questions),
        ("To settle before it builds", first_lines(faults, _FEW, "`bake list`")),
    ):
        if lines:
            console.out.print("\n  ".join([title, *map(printable, lines)]))
    then = "Settle those" if faults else "Check the lines marked ASK" if starter.questions else "Read it"
    console.out.print(f"Wrote {recipe}. {then}, then run: {build_it}")


def list_names(recipe: RecipeArgument = None) -> None:
    """Show the views, displays, looks, shots' grades and colour spaces that the other commands accept.

    The views include the shots of a build in the current folder. With no recipe, the grades are its too.

    Example: bake list show.toml
    """
    from bake.folder.shots import read_shots
    from bake.ocio.official import studio
    from bake.recipe.load import load_plan
    from bake.reference.displays import OTHER_DISPLAYS
    from bake.sources.view_choice import TARGETS

    plan = load_plan(recipe).with_shots(read_shots(Path()))
    _note_unused_recipe(recipe, "list")
    spaces = plan.spaces.names()
    looks = {look.name: look.file or "CDL values" for look in plan.recipe.look}
    grades = plan.grades if recipe else _built_grades()
    looks |= {LOOK: f"the grade of the shot that ${VARIABLE} or --shot names"} if grades else {}
    looks |= dict.fromkeys(plan.spaces.config.getLookNames(), "from the base config")
    looks |= dict.fromkeys(studio().getLookNames(), "built in")
    targets = {pair: f"--target {target}" for target, pair in TARGETS.items()}
    displays = []
    for display in plan.displays.values():
        views = [view.name for view in plan.views if display in view.displays]
        displays.append((display.name, "" if views else "no view in this recipe"))
        displays += [(f"  {view}", targets.get((display.name, view), "")) for view in views]
    displays += [
        (d.name, "for a LUT or a recipe's view") for d in OTHER_DISPLAYS if d.name not in plan.displays
    ]
    _section("Views", ((view.name, view.description) for view in plan.views))
    _section("Displays, with their views", displays)
    _section("Looks", looks.items())
    if grades:
        console.notes(map(printable, grades.notes))
        rows = ((name, _grade_line(shot)) for name, shot in grades.shots.items())
        _section(f"Shots: {grades.summary}", rows)
    _section(
        "Colour spaces, with their other names",
        ((name, ", ".join(others)) for name, others in spaces.items()),
    )


def _grade_line(shot: "ShotGrade") -> str:
    others = "".join(f"; also {name}" for name in shot.spellings)
    return printable(f"{shot.description}  ({shot.source}){others}")


def _built_grades() -> "Grades | None":
    from bake.folder.manifest import CONFIG, built_plan

    try:
        return plan.grades if (plan := built_plan(CONFIG)) else None
    except BakeError as error:  # the other names are still of use
        console.notes([f"The shots of the build here cannot be listed. {error}"])
        return None


def _note_unused_recipe(recipe: Path | None, command: str) -> None:
    if recipe is None and _USUAL_RECIPE.is_file():
        console.err.print(f"note: using the built-in recipe. To use yours: bake {command} {_USUAL_RECIPE}")


def _form(view: "BuiltView") -> str:
    return "exact both ways" if view.inverse.path.suffix == ".ctf" else f"{view.size} points"


def _section(title: str, rows: Iterable[tuple[str, str]]) -> None:
    """Plain columns with no wrapping, so that a name can be copied or found with grep."""
    table = list(rows)
    width = max((len(name) for name, _ in table), default=0)
    lines = [f"  {name:{width}}  {detail}".rstrip() for name, detail in table]
    console.out.print("\n".join([title, *lines, ""]))
