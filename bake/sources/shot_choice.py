"""What `--shot` and $SHOT do to a pipeline: its grade, its tone-mapped view, and its config's variable."""

import os
import re
import unicodedata
import zipfile
from bisect import bisect
from collections.abc import Collection
from contextlib import nullcontext
from dataclasses import replace
from functools import lru_cache
from html import unescape
from pathlib import Path
from typing import NamedTuple

import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.formats.references import file_name
from bake.grades.remarks import WARNING, sentences
from bake.grades.shot_names import DEFAULT, KNOWN_LOOK, LOOK, UNLISTED, VARIABLE, VIEW, shots_in_path
from bake.names import printable, suggest
from bake.ocio.config_io import variables
from bake.ocio.processors import processor
from bake.ocio.spaces import Spaces
from bake.recipe.plan import Plan
from bake.sources.display_view import DisplayView
from bake.sources.pipeline import Pipeline
from bake.transforms.looks import config_look
from bake.transforms.transform import Transform

_NO_ANALYSIS = "has no analysis. Run `bake shot` for it"
_GRADES, _ANALYSES = r"grades_\w+", r"shots_\w+_forward"  # how a build's files for each shot start
_NO_SHOT = re.compile(rf"({DEFAULT}(\.[0-9a-f]{{12}})*)?")  # a downgrade's copy has a hash in its name


class Choice(NamedTuple):
    name: str  # DEFAULT for no shot
    is_typed: bool  # or else it is the environment's

    @classmethod
    def of(cls, typed: str | None) -> "Choice":
        name = os.environ.get(VARIABLE, "") if typed is None else typed
        name = name.rstrip("*") or name  # the mark of a circled take
        return cls(unicodedata.normalize("NFC", name) or DEFAULT, typed is not None)

    def __str__(self) -> str:
        return f'{"--shot" if self.is_typed else f"${VARIABLE}"} is "{printable(self.name[:200])}"'

    def unknown(self, lack: str, known: Collection[str]) -> BakeError:
        names = sorted(known, key=str.lower)  # only its neighbours are weighed, since there may be thousands
        place = bisect(names, self.name.lower(), key=str.lower)
        near = dict.fromkeys(names[max(place - 200, 0) : place + 200], ())
        return BakeError(f"{self}, which {lack}. {suggest(self.name, near)}")

    def set_in(self, config: ocio.Config) -> None:
        """For every processor that the config makes from now on. With no shot, it keeps its default."""
        if printable(self.name) != self.name:
            raise BakeError(f"{self}, which holds a control character. Remove it.")
        if self.name != DEFAULT:
            config.addEnvironmentVar(VARIABLE, self.name)
        elif self.is_typed:  # the environment's shot is put aside
            config.addEnvironmentVar(VARIABLE, config.getEnvironmentVarDefault(VARIABLE) or DEFAULT)


def shot_view(plan: Plan, choice: Choice) -> str:
    """The name of the tone-mapped view. As in a host, part of a shot's name is not enough."""
    if choice.name != DEFAULT and choice.name not in plan.shots:
        raise choice.unknown(_NO_ANALYSIS, plan.shots)
    return f"{VIEW} {choice.name}"


def list_shots(pipeline: Pipeline) -> list[str]:
    """Those that `--shot` can name: from the recipe's [grades], or from a config that bake built."""
    view = pipeline.view
    if view.plan and view.plan.grades:
        return list(view.plan.grades.shots)
    return _analysed_in(view) or [name for name, shot in spellings(pipeline).items() if shot == name]


def spellings(pipeline: Pipeline) -> dict[str, str | None]:
    """Every name that has a grade or is listed without one, with the shot that it stands for, if any."""
    plan, spaces = pipeline.view.plan, pipeline.view.spaces
    if plan and plan.grades:
        return {
            name: s.name if s.name in plan.grades.shots else None for name, s in plan.grades.by_name.items()
        }
    files, found = _graded_in(spaces) or {}, dict[str, str | None]()
    is_archive = spaces.config.getConfigIOProxy() is not None
    with zipfile.ZipFile(spaces.name) if is_archive else nullcontext() as archive:
        for name, file in files.items():
            text = (archive.read(file) if archive else Path(file).read_bytes()).decode(errors="replace")
            stated = re.search("<Description>(.*)</Description>", text)
            found[name] = unescape(stated[1]) if stated and UNLISTED in text else name
            found[name] = None if UNLISTED in text and found[name] == name else found[name]
    return {name: shot if shot and found.get(shot) == shot else None for name, shot in found.items()}


def refuse_other_shots_plate(pipeline: Pipeline, plate: Path) -> None:
    """$SHOT is often left over from the last job."""
    if (shot := pipeline.unasked_shot) is None:
        return
    known = spellings(pipeline) | {name: name for name in _analysed_in(pipeline.view) or ()}
    # Names of the shot's own form count too, since a shot need not be in the turnover.
    form = (
        re.sub(r"\d+", r"\\d+", re.escape(shot)) + "[A-Za-z]?" if re.search(r"[^\W\d_].*\d", shot) else "$."
    )
    alike = re.findall(rf"(?<![^\W_]){form}(?![^\W_])", unicodedata.normalize("NFC", str(plate)))
    named = shots_in_path(plate, {shot, *known, *alike})
    if named and named[0] != shot and (known.get(named[0]) or named[0]) != (known.get(shot) or shot):
        raise BakeError(
            f'${VARIABLE} is "{shot}", but {plate} is named for {named[0]}. Give --shot {named[0]} for '
            f'its own grade, --shot "{shot}" if that one is meant, or --shot "" for none.'
        )


def for_shot(pipeline: Pipeline, choice: Choice) -> Pipeline:
    """With the shot's grade applied once, and a note of anything that the user did not type."""
    view = pipeline.view
    own = [k for k in pipeline.looks if k.name == LOOK and view.spaces.config.getLook(LOOK)]
    is_in_view = any(look in own for look in view.looks) or (
        view.definition is not None and view.definition.has_look(LOOK)
    )
    if is_in_view:
        pipeline = replace(pipeline, added_looks=tuple(k for k in pipeline.added_looks if k not in own))
    if choice.name == DEFAULT:
        if choice.is_typed or not _is_tone_mapped(view, _analysed_in(view)):
            return pipeline
        note = f"${VARIABLE} names no shot, so the view uses no shot's analysis. Give --shot for one."
        return replace(pipeline, notes=[*pipeline.notes, note])
    is_data = view.coding.kind == "data"
    if is_data or (effect := _effect(view, choice)) is None:
        if not choice.is_typed:
            return pipeline
        raise BakeError(
            f'The view "{view.name}" passes data through, so it takes no grade. Leave out --shot.'
            if is_data
            else f"{choice}, but nothing here depends on the shot. Give --recipe or --config with [grades], "
            "or leave out --shot."
        )
    grade, outcome = effect
    if is_in_view or own:  # the config applies it
        grade = None
    if view.plan is None and grade is None:  # no look's name will say so in a LUT's header
        view = replace(view, description=f'{view.description}, with ${VARIABLE} as "{choice.name}"')
    is_plain = choice.is_typed and not outcome.startswith("has no")
    notes = [] if is_plain else [f"{choice}, which {outcome}."]
    if view.plan and view.plan.grades and (shot := view.plan.grades.by_name.get(choice.name)):
        notes += sentences(
            [*shot.remarks, *(r for r in view.plan.grades.remarks if r.text.startswith(WARNING))]
        )
    pipeline = replace(pipeline, unasked_shot=None if choice.is_typed else choice.name)
    return replace(pipeline, view=view, grade=grade, notes=[*pipeline.notes, *notes])


def _is_tone_mapped(view: DisplayView, analysed: list[str] | None) -> bool:
    is_named = view.name.partition(" ")[0] == VIEW
    return bool(analysed or (view.plan and view.plan.shots and is_named))


def _effect(view: DisplayView, choice: Choice) -> tuple[Transform | None, str] | None:
    """The shot's grade, and what the shot does in words. None if it does nothing."""
    plan, config, analysed = view.plan, view.spaces.config, _analysed_in(view)
    if analysed is not None and choice.name not in analysed:
        raise choice.unknown(_NO_ANALYSIS, analysed)
    if plan and plan.grades:
        return _from_recipe(plan, choice)
    if config.getLook(LOOK):
        return _from_config(view.spaces, choice)
    if _is_tone_mapped(view, analysed):
        return None, "chooses the view's analysis"
    if VARIABLE in variables(config.serialize()):
        return None, f'has no look "{LOOK}" here, and only sets the config\'s variable'
    return None


def _from_recipe(plan: Plan, choice: Choice) -> tuple[Transform | None, str]:
    assert plan.grades is not None
    shots = plan.grades.by_name
    if look := plan.shot_look(choice.name):
        return look, f"is graded by {shots[choice.name].source}"
    if choice.name not in shots and choice.name not in plan.shots and plan.grades.spec.unknown == "error":
        raise choice.unknown("is not a shot in [grades]", shots)
    return None, "has no grade"


def _from_config(spaces: Spaces, choice: Choice) -> tuple[Transform | None, str]:
    config, known = spaces.config, _graded_in(spaces)
    if known is not None and choice.name not in known:
        if config.getLook(KNOWN_LOOK) is None:
            raise choice.unknown("is not a shot that the config was built with", known)
        return None, "has no grade"
    look = config_look(LOOK, config)
    if processor(look.steps).isNoOp():
        return None, "has no grade"
    return replace(look, name=f"{LOOK} {choice.name}"), f'is graded by the look "{LOOK}"'


def _graded_in(spaces: Spaces) -> dict[str, str] | None:
    look = spaces.config.getLook(KNOWN_LOOK) or spaces.config.getLook(LOOK)
    return _shots_in(spaces, _GRADES, str(look.getTransform())) if look else None


def _analysed_in(view: DisplayView) -> list[str] | None:
    is_tone_mapped = view.plan is None and view.name == VIEW
    found = _shots_in(view.spaces, _ANALYSES, view.spaces.config.serialize()) if is_tone_mapped else None
    return None if found is None else list(found)


def _shots_in(spaces: Spaces, stem: str, text: str) -> dict[str, str] | None:
    """Those with a file that `text` looks up, each with that file. None for another program's config."""
    if not (found := re.search(rf"({stem}\.)\$\{{{VARIABLE}\}}\.ctf", text)):
        return None
    config = spaces.config
    if config.getConfigIOProxy() is not None:
        return _files_named(found[1], (Path(spaces.name).absolute(),), is_archive=True)
    return _files_named(
        found[1], tuple(Path(config.getWorkingDir(), each) for each in config.getSearchPaths())
    )


@lru_cache(maxsize=2)  # `start` holds a hash of all the names, and --all-shots asks once for each
def _files_named(start: str, places: tuple[Path, ...], is_archive: bool = False) -> dict[str, str] | None:
    if is_archive:
        with zipfile.ZipFile(places[0]) as archive:
            files = archive.namelist()
    else:
        files = [str(path) for folder in places for path in folder.glob(f"{start}*.ctf")]
    names = {file_name(file): file for file in files if file_name(file).startswith(start)}
    shots = {
        unicodedata.normalize("NFC", name[len(start) :].removesuffix(".ctf")): names[name] for name in names
    }
    return {name: shots[name] for name in sorted(shots) if not _NO_SHOT.fullmatch(name)} if names else None
