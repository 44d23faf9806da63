"""Reads the names and CDLs of the picture clips in a CMX 3600 edit decision list.

No frame rate is needed, and speed changes do not matter: timecodes only place markers within a dissolve.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from bake.errors import BakeError
from bake.formats.cdl import Cdl
from bake.formats.references import file_name
from bake.grades.clips import (
    NOTHING,
    Clip,
    Link,
    LinkKind,
    is_about_colour,
    read_lines,
    saturation_value,
    sop_values,
)
from bake.grades.remarks import WARNING, Remark, quoting

_TIME = r"\d++(?:[:;.,]\d++){3}"
_EDIT = re.compile(  # with single spaces, and perhaps a mark in front
    r"(?:[^\w\s]++ ?)?(?P<number>\d++[A-Z]?) (?P<reel>.+?) (?P<tracks>\S++) "
    r"(?P<kind>C|D|W ?\d{3}|K ?[BO]?)(?: ?\(F\))?"
    rf"(?: \d+)?(?: (?:{_TIME}|\d++)){{2}} (?P<start>{_TIME}|\d++) (?:{_TIME}|\d++)",
    re.IGNORECASE,
)
_MEANT_AS_EDIT = re.compile(rf"\d{{3,}}+ |(?!\*).*?(?: {_TIME}){{4}}")
_FOUR_TIMES = re.compile(rf"(?: {_TIME}){{4}}")
_LONGEST_EDIT = 1000
_COMMENT = re.compile(
    r"[*\s]*+(?:(?P<from>(?:FROM\s++)?CLIP\s++NAME)|(?P<to>(?:TO|KEY)\s++CLIP\s++NAME)"
    r"|(?P<source>(?:SOURCE|FROM)\s++FILE)|(?P<marker>LOC(?:ATOR)?|MARKER))\s*+:(?P<text>.*)",
    re.IGNORECASE,
)
_LINK = re.compile(
    r"[*\s]*+(?:(?P<uuid>AMF[_ ]UUID)|(?P<amf>AMF(?:[_ ](?:NAME|URL|FILE)|(?=\s*+:)))"
    r"|(?P<lut>ASC[_ ]OUT|(?:3D[_ ]?)?LUT(?:[_ ](?:NAME|FILE))?(?=\s*+:)|LUT_(?:NAME|FILE)))"
    r"\b[\s:=]*+(?P<text>.*)",
    re.IGNORECASE,
)
_LINKS: dict[str, LinkKind] = {"amf": "amf", "uuid": "uuid", "lut": "lut", "CC_XML": "correction"}
_CDL_WORD = re.compile(
    r"(?:^[*\s]*+|\b(?=ASC_S\w\w[\s:=]*+[(\d]))ASC[_ ](SOP|SAT|CC_XML)[\s:=]*+", re.IGNORECASE
)
_MARKER = re.compile(
    rf"(?P<time>{_TIME})?\s*+(?:(?:RED|GREEN|BLUE|CYAN|MAGENTA|YELLOW|BLACK|WHITE|PINK|PURPLE|ORANGE|GREY"
    r"|GOLD|VIOLET|DENIM|FOREST)(?:\s++|$))?(?P<text>.*)",
    re.IGNORECASE,
)
_RESOLVE_MARKER = re.compile(r"\|M:([^|]*+)")
_BLACK, _NO_REEL = ("BL", "BLK", "BLACK"), "AX"


@dataclass
class _Edit:
    """One picture line of an event: a cut, or one side of a dissolve, wipe or key."""

    place: str
    reel: str
    start: str = ""
    number: str = ""  # of its event
    names: dict[str, list[str]] = field(default_factory=dict)
    values: dict[str, Cdl | float] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)

    @property
    def is_black(self) -> bool:
        return self.reel.upper() in _BLACK

    def grade(self, comment: "_Comment") -> None:
        read = sop_values if comment.kind == "SOP" else saturation_value
        value = read(comment.place, comment.text)
        if not self.values:
            self.place = comment.place
        if self.values.setdefault(comment.kind, value) != value:
            raise BakeError(
                f"{comment.place}: the clip has a second ASC_{comment.kind}, unlike its first. Keep one."
            )

    def clip(self) -> Clip:
        sop, saturation = self.values.get("SOP"), self.values.get("SAT")
        cdl = sop if isinstance(sop, Cdl) else None
        if isinstance(saturation, float):
            cdl = (cdl or Cdl())._replace(saturation=saturation)
        reels = [] if self.reel.upper() in (_NO_REEL, "") else [self.reel]
        names = self.names | {"reel": reels, "event": [self.number]}
        if cdl and "SAT" not in self.values:
            self.remarks.append(
                Remark("A clip has an ASC_SOP and no ASC_SAT, so its saturation is 1", self.place)
            )
        return Clip(self.place, names, cdl, self.remarks, self.links)


class _Comment(NamedTuple):
    place: str
    kind: str  # a group of _COMMENT or of _LINK; SOP, SAT or CC_XML; or "other"
    text: str


@dataclass
class _Event:
    number: str
    edits: list[_Edit] = field(default_factory=list)
    comments: list[_Comment] = field(default_factory=list)  # those after its last picture line


def read_edl(path: Path, encoding: str | None = None) -> list[Clip]:
    """Sound and black are left out."""
    events: list[_Event] = []
    strays: list[Remark] = []
    doubt = None  # the place of a comment that may be an event
    for number, line in enumerate(read_lines(path, encoding), 1):
        place, words = f"{path}, line {number}", " ".join(line[:_LONGEST_EDIT].split())
        if edit := _EDIT.fullmatch(words):
            _add_edit(events, edit, place)
            doubt = None
            continue
        comments = list(_comments(place, line))
        if not comments and _FOUR_TIMES.search(words):
            doubt = place
        # If an event were passed over, its grade would go to the clip before.
        is_broken = _MEANT_AS_EDIT.match(words) and not _RESOLVE_MARKER.search(line)
        if is_broken or (doubt and any(each.kind not in ("marker", "other") for each in comments)):
            raise BakeError(
                f"{place if is_broken else doubt}: an event is a number, a reel, tracks, a transition "
                "and four timecodes. Export the file again as a CMX 3600 EDL."
            )
        if events:
            events[-1].comments += comments
        elif any(each.kind in ("from", "to", "source", "SOP", "SAT") for each in comments):
            raise BakeError(
                f"{place}: this describes a clip, but no event is before it. Export the EDL again."
            )
        else:
            strays += [_unused(each) for each in comments if each.kind != "marker"]
    if not events:
        raise BakeError(f"{path} has no events. Export it again as a CMX 3600 EDL.")
    for event in events:
        if not event.edits:
            strays += [_on_no_picture(each.place) for each in event.comments if each.kind in ("SOP", *_LINKS)]
        _settle(event)
    edits = [edit for event in events for edit in event.edits]
    strays += [_on_no_picture(edit.place) for edit in edits if edit.is_black and (edit.values or edit.links)]
    _number_outgoing(events)
    return [edit.clip() for edit in edits if not edit.is_black] + [Clip(str(path), {}, None, strays)] * bool(
        strays
    )


def _unused(comment: _Comment) -> Remark:
    return Remark(f"{WARNING}A line about colour was not used", quoting(comment.place, comment.text))


def _on_no_picture(place: str) -> Remark:
    return Remark("A grade on black or on sound was left out", place)


def _number_outgoing(events: list[_Event]) -> None:
    """A transition's first line goes on from the event before, unless it has a grade of its own."""
    last = None
    for event in (each for each in events if each.edits):
        first = event.edits[0]
        if len(event.edits) > 1 and not event.edits[-1].is_black:
            goes_on = last and last.reel == first.reel and first.values in ({}, last.values)
            first.number = last.number if last and goes_on else f"{event.number}-from"
        last = event.edits[-1]


def _add_edit(events: list[_Event], line: re.Match[str], place: str) -> None:
    tracks, kind = line["tracks"].upper(), line["kind"].upper().replace(" ", "")
    is_picture = "V" in tracks or tracks == "B"
    room = 1 if kind in ("C", "KB") else 2  # a transition's second line joins its first
    last = events[-1] if events and events[-1].number == line["number"] else None
    # Sound that follows a picture's own comments has comments of its own.
    if last is None or (len(last.edits) >= room if is_picture else last.edits and last.comments):
        events.append(_Event(line["number"]))
    if is_picture:
        _settle(events[-1])
        events[-1].edits.append(_Edit(place, line["reel"], line["start"], line["number"]))


def _comments(place: str, line: str) -> Iterator[_Comment]:
    if found := _COMMENT.match(line):
        kind = next(kind for kind in ("from", "to", "source", "marker") if found[kind])
        yield _Comment(place, kind, found["text"].strip())
    elif found := _RESOLVE_MARKER.search(line):
        yield _Comment(place, "marker", f"RED {found[1].strip()}")  # as a LOC, whose first word is a colour
    elif found := _LINK.match(line):
        if (text := found["text"].strip().strip('"')).lower() not in NOTHING:
            yield _Comment(place, next(kind for kind in ("uuid", "amf", "lut") if found[kind]), text)
    elif len(parts := _CDL_WORD.split(line)) > 1:
        for word, text in zip(parts[1::2], parts[2::2], strict=True):
            yield _Comment(place, word.upper(), text.rstrip("* \t"))
    elif is_about_colour(line) and not line.lstrip().upper().startswith(("TITLE", ">>>")):
        yield _Comment(place, "other", line.strip("* \t"))


def _settle(event: _Event) -> None:
    """Give each waiting comment to the clip that it describes."""
    comments, edits, event.comments = event.comments, event.edits, []
    if not edits:
        return
    kinds = [comment.kind for comment in comments]
    if len(edits) == 1 and "from" in kinds and "to" in kinds:  # a dissolve without its first line
        edits.insert(0, _Edit(edits[0].place, ""))
    outgoing, incoming = edits[0], edits[-1]
    named = "to" not in kinds and (outgoing.is_black or "clip" in outgoing.names)
    for index, (place, kind, text) in enumerate(comments):
        if kind in ("from", "to"):
            (incoming if kind == "to" or named else outgoing).names["clip"] = [text]
            named = named or "to" not in kinds
        elif kind == "source":
            _owner(edits, kinds, index).names["source"] = [file_name(text)]
        elif kind == "marker":
            marker = _MARKER.match(text)
            assert marker is not None
            early = incoming.is_black or (
                marker["time"] and _digits(marker["time"]) < _digits(incoming.start)
            )
            (outgoing if early else incoming).names.setdefault("marker", []).append(marker["text"])
        elif kind == "other":
            incoming.remarks.append(_unused(comments[index]))
        elif kind in _LINKS:
            _owner(edits, kinds, index).links.append(Link(_LINKS[kind], text, place))
        else:
            _owner(edits, kinds, index).grade(comments[index])
    graded = [edit for edit in edits if edit.values or edit.links]
    if len(graded) == 1 and sum(not edit.is_black for edit in edits) == 2:
        side = "incoming" if graded[0] is incoming else "outgoing"
        graded[0].remarks.append(
            Remark(f"A dissolve's only CDL was given to its {side} clip", graded[0].place)
        )


def _owner(edits: list[_Edit], kinds: list[str], index: int) -> _Edit:
    """Of two comments of a kind, the first is the outgoing clip's. One alone is the incoming clip's."""
    outgoing, incoming, kind = edits[0], edits[-1], kinds[index]
    if outgoing is incoming:
        return incoming
    if len(kinds) > 1000:
        raise BakeError(f"{incoming.place}: the event has over 1,000 comments. Export the EDL again.")
    before, after = kinds[:index], kinds[index + 1 :]
    if kinds.count(kind) > 1:
        return incoming if kind in before else outgoing
    if kind == "SAT" and kinds.count("SOP") > 1:  # it goes with the ASC_SOP above it
        return incoming if before.count("SOP") > 1 else outgoing
    if kind == "SOP" and kinds.count("SAT") > 1:
        return incoming if "SAT" in before else outgoing
    between_names = "from" in before and "to" in after and not outgoing.is_black
    return outgoing if incoming.is_black or between_names else incoming


def _digits(timecode: str) -> list[str]:
    return [part.zfill(9) for part in re.findall(r"\d+", timecode)]
