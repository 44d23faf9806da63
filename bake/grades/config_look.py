"""The look "Shot grade", which picks a small CTF file by $SHOT.

One .ccc with `cccid: $SHOT` would be tidier, but OpenColorIO 2.1 leaves that variable out of its cache's key,
and so gives every shot the first one's grade. Later releases take an unknown shot such as "1" for an index.
Nor could it hold a LUT, or an unset shot with no clamp.
As with the Shot view, the files are renamed together, so the one rename of the config switches them all.
"""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from html import escape
from typing import NamedTuple

import PyOpenColorIO as ocio

from bake import limits
from bake.compile.config_files import ConfigBaker, Files, lower, store
from bake.compile.lowering import needs_baking
from bake.compile.show_look import lut_light
from bake.errors import BakeError
from bake.formats.cdl import Cdl
from bake.formats.clf import clf_element, write_ctf
from bake.formats.profiles import PROFILE, profile_name
from bake.formats.targets import config_target
from bake.grades.gather import Grades
from bake.grades.shot_look import FindUnder, view_lut
from bake.grades.shot_names import DEFAULT, KNOWN_LOOK, LOOK, UNLISTED, VARIABLE, VIEW, check_graded_name
from bake.grades.shot_variable import declare_variable
from bake.grades.steps import GradeStep
from bake.measure.training_colours import wide_colours
from bake.names import match
from bake.ocio.config_io import ACES, all_views, view_definition
from bake.ocio.processors import INVERSE, flat, inverted
from bake.ocio.spaces import Spaces

_DEPTHS = 'inBitDepth="32f" outBitDepth="32f"'
_NOTHING = clf_element(ocio.MatrixTransform())


class Views(NamedTuple):
    """For a shot whose LUT is its whole view."""

    find: FindUnder
    inverse: Callable[[str], Sequence[ocio.Transform]]  # of a view, by its name: from XYZ to ACES2065-1


def add_grade_look(
    config: ocio.Config,
    files: Files,
    grades: Grades,
    spaces: Spaces,
    looks: Collection[str],
    analysed: Iterable[str],
    views: Views,
    baker: ConfigBaker,
) -> None:
    """`looks` are the recipe's own, and `analysed` the shots of the Shot view, which may have no grade."""
    for name in (LOOK, KNOWN_LOOK):
        if config.getLook(name) or name.lower() in map(str.lower, looks):
            raise BakeError(f'[grades] makes the look "{name}", and there is one already. Rename that one.')
    unset = declare_variable(config)
    without = ("", DEFAULT, *analysed, *([unset] if re.fullmatch(r"[\w.-]+", unset) else []))
    graded = {name.casefold() for name in grades.by_name}
    contents = {name: _ctf(name, _NOTHING) for name in without if name.casefold() not in graded}
    for name, body in _bodies(files, spaces, grades, baker, views).items():
        contents[name] = _ctf(grades.by_name[name].name, body or _NOTHING, name in grades.shots)
        # macOS stores an accent as a character of its own, and a host looks $SHOT up byte by byte.
        with suppress(BakeError):
            check_graded_name(decomposed := unicodedata.normalize("NFD", name))
            contents[decomposed] = contents[name]
    stem = f"grades_{hashlib.sha256(repr(sorted(contents.items())).encode()).hexdigest()[:12]}"
    files |= {f"{stem}.{name}.ctf": content for name, content in contents.items()}
    transform = ocio.FileTransform(f"{stem}.${{{VARIABLE}}}.ctf")
    about = f"The grade of the shot that ${VARIABLE} names."
    if grades.spec.unknown == "none":
        config.addLook(ocio.Look(KNOWN_LOOK, ACES, transform, description=f"{about} An unknown shot fails."))
        # After "|" comes what is tried if a file is missing: here, nothing. The first step fails if all are.
        lenient = ocio.LookTransform(ACES, ACES, f"{KNOWN_LOOK} | ")
        transform = ocio.GroupTransform([ocio.FileTransform(f"{stem}.{DEFAULT}.ctf"), lenient])
    config.addLook(ocio.Look(LOOK, ACES, transform, description=about))
    _put_before_views(config, grades)


def _bodies(files: Files, spaces: Spaces, grades: Grades, baker: ConfigBaker, views: Views) -> dict[str, str]:
    """Each shot's ops, from ACES2065-1 and back, so that a shot with none is not touched at all."""
    size, profile = 0, baker.target.profile or PROFILE

    def stored(transform: ocio.Transform, into: Files, name: str, space: str) -> str:
        """References to files that hold the ops. Shots that share a space or a LUT share its files."""
        if needs_baking(transform, config_target(least := max(profile, PROFILE))):
            raise BakeError(
                f"{name} has a step that OpenColorIO {profile_name(least)} cannot read, and grades are "
                "never baked. Use another, such as a 3D LUT of it from `bake convert`, or give a newer "
                "`base` config."
            )
        if needs_baking(transform, baker.target):  # the gamut compression, before 2.1
            colours = partial(spaces.colour(space).from_aces, wide_colours())
            transform = replace(baker, files=into).transform([transform], colours)
        return _references(flat(lower(transform, into, profile)), into)

    @cache
    def conversions(space: str) -> tuple[str, str]:
        to_aces = ocio.GroupTransform(spaces.colour(space).ops())
        name = f'The working space "{space}"'
        return stored(inverted(to_aces), files, name, ACES), stored(to_aces, files, name, space)

    @cache
    def spelt(step: GradeStep) -> str:
        nonlocal size
        if step.as_view:
            lut, under = view_lut(step, spaces, views.find)
            space = ACES
            ops, ends = lut_light(lut).steps, ("", _references(views.inverse(under.view), files))
        else:
            grade = step.grade(grades.spec.clamp)
            ops, ends, space = list(grade.ops), conversions(grade.space), grade.space
        if isinstance(step.source, Cdl):
            middle = clf_element(ops[0])
        else:
            new: Files = {}
            middle = stored(ocio.GroupTransform(list(ops)), new, step.description, space)
            size += sum(len(content) for name, content in new.items() if name not in files)
            if size > (most := limits.MAX_SHOT_LUT_BYTES):
                raise BakeError(
                    f"{step.source}: the shots' LUTs come to more than {most / 1e9:g} GB. "
                    "Make a config for each episode or reel."
                )
            files.update(new)
        return middle.join(ends)

    return {name: "".join(map(spelt, shot.steps)) for name, shot in grades.by_name.items()}


def _references(steps: Sequence[ocio.Transform], files: Files) -> str:
    references = ""
    for step in steps:
        is_file = isinstance(step, ocio.FileTransform)
        file = step if is_file else store(files, "operator", write_ctf([step], identity="operator"), ".ctf")
        direction = ' inverted="true"' * (file.getDirection() == INVERSE)
        references += f'<Reference {_DEPTHS} path="{file.getSrc()}"{direction}/>\n'
    return references


def _ctf(shot: str, body: str, is_listed: bool = True) -> bytes:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<ProcessList version="2" id="{"shot-grade" if is_listed else UNLISTED}">\n'
        f"<Description>{escape(shot, quote=False)}</Description>\n{body}</ProcessList>\n"
    ).encode()


def _put_before_views(config: ocio.Config, grades: Grades) -> None:
    """For views that the recipe cannot give `looks`: a base config's, the default ones, and Shot."""
    menus = {display: all_views(config, display) for display in config.getDisplaysAll()}
    known = list(dict.fromkeys(view for views in menus.values() for view in views))
    # There is no Shot view until `bake shot` has been run.
    wanted = [name for name in grades.spec.views if VIEW in known or name.casefold() != VIEW.casefold()]
    for name in {match(name, known, "view") for name in wanted}:
        for display in (display for display, views in menus.items() if name in views):
            if (view := view_definition(config, display, name)).has_look(LOOK):
                continue
            choices = (", ".join(filter(None, [LOOK, each.strip()])) for each in view.looks.split("|"))
            view = view._replace(looks=" | ".join(choices))
            if name in config.getViews(ocio.VIEW_SHARED, display):
                config.addSharedView(name, *view)
            else:
                config.addDisplayView(display, name, *view)
