"""Reads one file of `[grades]` as entries."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from bake.amf.reader import Amf, Stage
from bake.amf.stages import USUAL_SPACE, amf_look, is_clf, lacks_space, standard_look, working_space
from bake.errors import BakeError
from bake.formats.cdl import read_decisions
from bake.formats.references import file_name
from bake.formats.text import read_head
from bake.grades.clips import Clip, Link, is_unicode
from bake.grades.entries import Entry, cdl_steps, named, shots_named
from bake.grades.remarks import Remark, quoting
from bake.grades.shot_names import as_file_name, without_media_suffix
from bake.grades.steps import GradeStep
from bake.grades.table import Reading
from bake.ocio.official import studio

_ACES = "ACES2065-1"
_WHAT = {"marker": "marker", "event": "event number"}
_FALLBACKS = {"reel": "reel", "source": "source file", "event": "event's number"}


def naming(clips: Sequence[Clip], reading: Reading) -> str:
    """What names an EDL's or an ALE's shots."""
    if reading.name not in (None, "id"):
        return str(reading.name)
    kinds = ("clip", *_FALLBACKS) if reading.name is None else ()
    return next((kind for kind in kinds if any(clip.names.get(kind) for clip in clips)), "clip")


def clip_entries(clips: Sequence[Clip], path: Path, reading: Reading, prefix: str = "") -> Iterator[Entry]:
    """`prefix` goes before an event's number."""
    kind = "column" if any("column" in clip.names for clip in clips) else naming(clips, reading)
    what = f'"{reading.column}"' if kind == "column" else _WHAT.get(kind, f"{kind} name")
    is_guessed = reading.encoding is None and not is_unicode(path)
    whole = reading.model_copy(update={"pattern": None})
    for clip in clips:
        names = [path.stem] if kind == "file" else clip.names.get(kind, ())
        names = [prefix + name for name in names] if kind == "event" else names
        entry = Entry(clip.place, (), cdl_steps(clip.cdl, reading), remarks=clip.remarks, links=clip.links)
        if not clip.names:  # it is no clip, but only something to report
            yield entry
            continue
        media = [
            name for key in ("clip", "source", "reel") if key != kind for name in clip.names.get(key, ())
        ]
        media = [as_file_name(name) for name in shots_named(media, whole)]
        entry, chosen = named(entry._replace(media=media), names, what, reading), []
        if is_guessed and not "".join(entry.shots).isascii():
            chosen.append("A name was read as Windows Latin-1; `encoding` chooses another")
        if reading.name is None and kind in _FALLBACKS and entry.shots:
            chosen.append(f"The file has no clip names, so the {_FALLBACKS[kind]} names the shot")
        yield entry._replace(remarks=[*entry.remarks, *(Remark(text, clip.place) for text in chosen)])


def lut_entry(path: Path, reading: Reading) -> Entry:
    head = read_head(path)
    # A wide glob can take in the LUTs that were exported for editorial, which are named for shots too.
    if reading.lut != "view" and "Made by ocio-bake" in head and "view: " in head.lower():
        raise BakeError(
            f"{path} was exported with a view in it, so it is no grade. "
            'Leave it out of `files`, or set lut = "view".'
        )
    step = GradeStep(path, reading.space, as_view=reading if reading.lut == "view" else None)
    entry = Entry(str(path), (), [step], "lut" if reading.lut in (None, "look") else "whole")
    return named(entry, [path.stem], "name", reading)


def cdl_entries(path: Path, reading: Reading) -> Iterator[Entry]:
    decisions, descriptions = read_decisions(path)
    own = [each.correction for each in decisions if each.correction]
    is_collection = len(own) > 1 or (path.suffix.lower() == ".ccc" and any(each.id for each in own))
    by_id = reading.name == "id" or (is_collection and reading.name != "file")
    for place, correction, reference, media in decisions:
        clips = [without_media_suffix(file_name(media))] * bool(media)
        if correction is None:
            link = Link("correction", reference, place)
            yield named(Entry(place, links=[link]), clips, "MediaRef", reading)
            continue
        entry = Entry(place, (), cdl_steps(correction.values(), reading))
        if clips and (reading.name == "source" or (by_id and not correction.id)):
            yield named(entry, clips, "MediaRef", reading)
            continue
        main = named(entry, [correction.id if by_id else path.stem], "id" if by_id else "name", reading)
        has_other_id = not by_id and shots_named([correction.id], reading) not in ([], main.shots)
        if has_other_id and main.shots and reading.name != "file":
            text = "The file's name was used; name = \"id\" takes the correction's id"
            main = main._replace(remarks=[*main.remarks, Remark(text, place)])
        yield main
        if clips:
            yield named(entry._replace(is_unlisted=True), clips, "MediaRef", reading)
    remarks = [
        Remark(f"A CDL's {each.tag} is only words, and was not used", quoting(each.place, each.text))
        for each in descriptions
    ]
    yield from [Entry(str(path), remarks=remarks)] * bool(remarks)


def amf_entry(amf: Amf, path: Path, reading: Reading) -> Entry:
    """Its looks. Its input and output are the host's affair."""
    heeds, place = reading.applied != "ignore", str(path)
    if heeds:
        amf.check_order('set applied = "ignore"')
    steps, remarks, hides_a_look = [], [], False
    for stage in amf.looks:
        is_applied = heeds and stage.applied
        try:
            steps.append(_amf_step(stage, reading)._replace(is_applied=is_applied))
        except BakeError:
            if not is_applied:
                raise
            hides_a_look = True
        if is_applied:
            text = (
                'A look that is marked as applied was left out; for camera originals, set applied = "ignore"'
            )
            remarks.append(Remark(text, place))
            continue
        if lacks_space(stage) and reading.space is None:
            text = f"An AMF's CDL has no working space, so {USUAL_SPACE} was taken; `space` names another"
            remarks.append(Remark(text, place))
        if moved := stage.moved_to:
            remarks.append(Remark("A look is not where its AMF says, and was found beside it", str(moved)))
    files: list[Path] = []
    for stage in amf.stages:
        with suppress(BakeError):  # any that is needed has been found by now
            files += filter(None, [stage.file()])
    entry = Entry(place, (), steps, "chain", remarks, files=files, hides_a_look=hides_a_look)
    return named(entry, [path.stem if reading.name == "file" else amf.clip or path.stem], "name", reading)


def _amf_step(stage: Stage, reading: Reading) -> GradeStep:
    """Where it can, it leaves a CDL as numbers and a LUT as a file, since a show has thousands."""
    if look := standard_look(stage):
        return GradeStep(look, _ACES, is_standard=True)
    space = working_space(stage)
    if cdl := stage.cdl():
        if space is None or space.config is studio():
            return GradeStep(cdl, space.name if space else reading.space or USUAL_SPACE)
    elif (path := stage.file()) and is_clf(path):
        return GradeStep(path, _ACES)
    elif path and space is None and reading.space:
        return GradeStep(path, reading.space)
    return GradeStep(amf_look(stage), _ACES)
