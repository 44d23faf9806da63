"""Writes the recipe, and says what was found, what was guessed, and what to ask."""

import glob
import json
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from bake.amf.stages import USUAL_SPACE, working_space
from bake.build.starter.survey import Survey, survey
from bake.build.starter.views import ViewKeys, amf_view, lut_view, usual_view
from bake.errors import BakeError
from bake.formats.atomic import explaining
from bake.formats.toml.syntax import parse
from bake.grades.files import Kind
from bake.grades.gather import Grades, gather
from bake.grades.record import ConflictError
from bake.grades.shot_names import LOOK, shots_in_path, trimmed
from bake.grades.table import GradesSpec
from bake.names import counted, printable
from bake.ocio.spaces import Spaces
from bake.plates.shot_plates import PLACEHOLDER
from bake.recipe.schema import LISTS
from bake.transforms.lut_identity import Identity, identify
from bake.transforms.lut_words import named_inputs

_KINDS: dict[Kind, str] = {"edl": "EDL", "ale": "ALE", "cdl": "CDL file", "amf": "AMF", "lut": "LUT"}
_MOST_LUTS = 8  # that are examined as show LUTs


@dataclass
class Starter:
    text: str = ""
    found: list[str] = field(default_factory=list)
    guessed: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)  # each is marked ASK in the text
    grades: Grades | None = None
    plates: str | None = None  # a path with {shot}


def starter_for(folder: Path, recipe: Path) -> Starter:
    found = survey(folder)
    with explaining(recipe):
        recipe.parent.mkdir(parents=True, exist_ok=True)  # the recipe's paths start there
    return _Writer(found, recipe.parent).write()


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_toml(each)}" for key, each in value.items()) + " }"
    return (
        f"{value:g}"
        if isinstance(value, float)
        else json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    )


class _Writer:
    def __init__(self, found: Survey, home: Path) -> None:
        self._survey, self._home, self._result = found, home, Starter()
        self._shot_luts = found.shot_luts()

    def write(self) -> Starter:
        result, found = self._result, self._survey
        kinds = [
            counted(len(found.files[kind]), noun) for kind, noun in _KINDS.items() if kind in found.files
        ]
        result.found.append(
            ", ".join(kinds + [counted(len(found.plates), "plate")] * bool(found.plates)) + "."
        )
        result.found += [f"{path.name} is of a kind that is not read." for path in found.unread[:3]]
        entries = [each for kind in ("edl", "ale", "cdl", "amf") for each in self._entries(kind)]
        used = (
            set(map(os.path.realpath, self._gathered(_files(entries)).files.values())) if entries else set()
        )
        others = [path for path in found.files.get("lut", ()) if path not in self._shot_luts]
        luts = self._identified(others)
        hint = next((spaces[0] for text in found.words if (spaces := named_inputs(text))), None)
        views = self._views(luts, hint)
        entries += self._lut_entries(
            [path for path in self._shot_luts if os.path.realpath(path) not in used], views, hint
        )
        looks = [lut for lut in luts if lut.kind != "display" and os.path.realpath(lut.path) not in used]
        lines = [
            "# Written by `bake init --from`. Only the colourist can confirm a guess that is marked ASK."
        ]
        lines += ["version = 1", "", *(self._grades(entries, views, hint) if entries else [])]
        for index, view in enumerate(views):
            name = "Show" + f" {index + 1}" * bool(index)
            lines += ["[[view]]", f'name = "{name}"', *self._keys(view.keys, view.ask)]
            lines += [*[f'looks = ["{LOOK}"]'] * bool(entries), ""]
            result.guessed.append(f'The view "{name}" is {view.why}.')
        for lut in looks:
            question = f"Is {lut.path.name} a show look? No shot names it, so it is left out."
            lines += [
                self._ask(question),
                "# To use it, uncomment these, and add its name to the view's looks.",
            ]
            lines += ["# [[look]]", '# name = "Show look"', f"# file = {_toml(self._name(lut.path))}", ""]
        result.text = "\n".join(map(printable, lines))
        return result

    def _name(self, path: Path) -> str:
        """From the recipe's folder, or in full where that is on another drive."""
        try:
            return Path(os.path.relpath(path, self._home)).as_posix()
        except ValueError:
            return path.absolute().as_posix()

    def _ask(self, question: str, how: str = "") -> str:
        self._result.questions.append(question)
        return f"# ASK: {question} {how}".rstrip()

    def _keys(self, keys: Mapping[str, object], ask: tuple[str, str] | None = None) -> Iterator[str]:
        for key, value in keys.items():
            yield from [self._ask(ask[1])] if ask and ask[0] == key else []
            yield f"{key} = {_toml(value)}"

    def _globs(self, paths: Sequence[Path]) -> Iterator[str]:
        """Globs, so that later files are read too; and names, where a glob would take in others."""
        root, known = self._survey.folder, [path for each in self._survey.files.values() for path in each]
        wanted = set(paths)
        for suffix in dict.fromkeys(path.suffix.lower() for path in paths):
            alike = [path for path in known if path.suffix.lower() == suffix]
            if suffix not in (".txt", ".xml") and wanted.issuperset(alike):
                yield Path(glob.escape(self._name(root)), f"**/*{suffix}").as_posix()
                continue
            mixed = {path.parent for path in alike if path not in wanted or suffix in (".txt", ".xml")}
            yield from dict.fromkeys(
                self._name(path)
                if path.parent in mixed
                else Path(glob.escape(self._name(path.parent)), f"*{suffix}").as_posix()
                for path in alike
                if path in wanted
            )

    def _entries(self, kind: Kind) -> list[object]:
        paths, naming = self._survey.files.get(kind, []), self._survey.namings.get(kind)
        if naming:
            what = f'the column "{naming["column"]}"' if "column" in naming else "markers"
            self._result.guessed.append(f"The {_KINDS[kind]}'s shots are named by {what}.")
        ordered = sorted(paths, key=lambda path: path.suffix.lower() != ".ccc")
        return [{"path": name, **naming} if naming else name for name in self._globs(ordered)]

    def _identified(self, paths: Sequence[Path]) -> list[Identity]:
        luts = []
        for path in paths[:_MOST_LUTS]:
            try:
                luts.append(identify(path))
            except BakeError as error:
                self._result.found.append(f"Left out: {error}")
        if len(paths) > _MOST_LUTS:
            more = counted(len(paths) - _MOST_LUTS, "more LUT")
            self._result.found.append(
                f"Left out: {more} that no shot is named for, from {paths[_MOST_LUTS].name}."
            )
        return luts

    def _views(self, luts: Sequence[Identity], hint: str | None) -> list[ViewKeys]:
        shown = sorted((lut for lut in luts if lut.kind == "display"), key=lambda lut: lut.output != "sdr")
        if view := amf_view(self._survey.amfs):
            self._result.found += [
                f"Left out: {lut.path.name}, since the AMFs name the view." for lut in shown
            ]
            return [view]
        return [lut_view(lut, self._name(lut.path), hint) for lut in shown] or [usual_view()]

    def _lut_entries(
        self, paths: Sequence[Path], views: Sequence[ViewKeys], hint: str | None
    ) -> list[object]:
        first = next(iter(self._identified(paths[:1])), None)
        if first is None or first.display is None:
            return list(self._globs(paths))
        graded = {
            trimmed(name) for names in self._survey.names.values() for name, cdl in names.items() if cdl
        }
        if views[0] != usual_view() and all(trimmed(path.stem) in graded for path in paths):
            self._result.guessed.append(
                "The shots' LUTs hold their CDLs and the view again, so they are left out."
            )
            return []
        view = lut_view(first, "", str(views[0].keys.get("input", hint or USUAL_SPACE))).keys
        self._result.guessed.append(
            f"Each shot's LUT is its whole view, from {view['input']} to {first.display.name}."
        )
        self._result.questions.append("Do the shots' LUTs take that space, and hold their CDLs?")
        keys = {"lut": "view", "space": view["input"], "output": first.display.name}
        keys |= {key: view[key] for key in view.keys() & {"output_range"}}
        return [{"path": name, **keys} for name in self._globs(paths)]

    def _grades(self, entries: Sequence[object], views: Sequence[ViewKeys], hint: str | None) -> list[str]:
        result, trim = self._result, self._survey.trim()
        lines = _files(entries)
        lines[1:1] = [f"# ASK: {question}" for question in result.questions]
        if trim:
            lines.append("trim = true  # sh010_bg01_v002 is the shot sh010")
            result.guessed.append(
                "Names are trimmed of versions and elements, as sh010_bg01_v002 is to sh010."
            )
        elif trim is None:
            result.guessed.append(
                "Names are kept whole, since the elements of one shot have different grades."
            )
        space, why = self._space(views, hint)
        result.guessed.append(f"The grades work in {space}, {why}.")
        question = "In which colour space were the CDLs made? No EDL, ALE or CDL file can say."
        lines += self._keys(
            {"space": space},
            None if "AMFs say" in why and not self._has_loose_cdls() else ("space", question),
        )
        shown = [self._home / str(view.keys["file"]) for view in views if "file" in view.keys]
        result.grades = grades = self._gathered(lines, shown)
        if any(isinstance(each, ConflictError) and not each.is_in_one_file for each in grades.faults):
            lines += [
                self._ask(
                    "Which of a shot's two grades is right?", "To take the later file's, uncomment this:"
                )
            ]
            lines += ['# conflicts = "later"']
        if any(step.is_applied for shot in grades.shots.values() for step in shot.record.steps):
            lines += [
                self._ask(
                    "Do the plates hold the looks that are marked as applied?", "If not, uncomment this:"
                )
            ]
            lines += ['# applied = "ignore"']
        result.plates = self._plates(grades)
        return [*lines, ""]

    def _has_loose_cdls(self) -> bool:
        return bool(self._survey.files.keys() - {"amf"})

    def _space(self, views: Sequence[ViewKeys], hint: str | None) -> tuple[str, str]:
        stated: Counter[str] = Counter()
        for stage in (stage for amf in self._survey.amfs for stage in amf.looks):
            with suppress(BakeError):
                if (space := working_space(stage)) and Spaces.for_recipe().config.getColorSpace(space.name):
                    stated[space.name] += 1
        if stated:
            return stated.most_common(1)[0][0], "as the AMFs say"
        if hint:
            return hint, "which the files speak of"
        if "input" in views[0].keys:
            return str(views[0].keys["input"]), "which the show LUT takes"
        return USUAL_SPACE, "the usual one under ACES"

    def _gathered(self, lines: Sequence[str], elsewhere: Sequence[Path] = ()) -> Grades:
        spec = GradesSpec.model_validate(
            parse("\n".join(map(printable, lines)), LISTS, "The new recipe")["grades"]
        )
        return gather(spec, self._home, Spaces.for_recipe(), elsewhere)

    def _plates(self, grades: Grades) -> str | None:
        """The path that most of the shots' plates have."""
        root, patterns = self._survey.folder, Counter[str]()
        for plate in (path.relative_to(root) for path in self._survey.plates):
            for name in shots_in_path(plate, grades.by_name)[:1]:
                patterns[(root / plate.as_posix().replace(name, PLACEHOLDER)).as_posix()] += 1
        return patterns.most_common(1)[0][0] if patterns else None


def _files(entries: Sequence[object]) -> list[str]:
    return ["[grades]", "files = [", *(f"  {_toml(entry)}," for entry in entries), "]"]
