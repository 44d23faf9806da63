"""Reads an ACES Metadata File, version 1 or 2, and checks the hashes of the files that it names."""

import base64
import hashlib
from pathlib import Path
from typing import NamedTuple

from bake import limits
from bake.errors import BakeError
from bake.formats.cdl import CDL_SUFFIXES, Cdl, cdl_in, choose_correction, read_corrections
from bake.formats.references import find_file
from bake.formats.xml_reader import Element, read_xml

MAX_LOOKS = 64
_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_PARTS = (  # of an ACES 1 output transform or its inverse, which come in pairs
    *("referenceRenderingTransform", "outputDeviceTransform", "inverseOutputTransform"),
    *("inverseOutputDeviceTransform", "inverseReferenceRenderingTransform"),
)


class Stage(NamedTuple):
    """An input, look or output transform. What it names is checked only when it is asked for."""

    element: Element

    def error(self, message: str) -> BakeError:
        return self.element.error(message)

    @property
    def applied(self) -> bool:
        """Whether the pictures already hold it. Version 1 does not say so of an output transform."""
        stated = self.element.get("applied")
        if stated is None and self.element.tag.lower() == "outputtransform":
            return False
        if (truth := _TRUTH.get((stated or "").strip().lower())) is None:
            raise self.error(
                f'{self.element.tag} does not say if it is applied. Add applied="false" or "true".'
            )
        return truth

    @property
    def label(self) -> str:
        names = (_text(self.element, tag) for tag in ("description", "file", "transformId"))
        return next(filter(None, names), self.element.tag)[: limits.MAX_NAME_LENGTH]

    @property
    def ids(self) -> list[str]:
        """One, or an ACES 1 pair. A part with no ID gives an empty one, which nothing matches."""
        if parts := self.element.named(*_PARTS):
            return [_text(part, "transformId") for part in parts]
        return list(filter(None, [_text(self.element, "transformId")]))

    def working_space(self, way: str) -> "Stage | None":
        """`way` is "to" or "from"."""
        return next(map(Stage, self.element.search(f"{way}CdlWorkingSpace")), None)

    @property
    def has_numbers(self) -> bool:
        return bool(self.element.search(*Cdl._fields))

    def cdl(self) -> Cdl | None:
        if self.has_numbers:
            name = _text(self.element, "file")
            if self.ids or (name and not name.lower().endswith(CDL_SUFFIXES)):
                raise self.error("the look is both a CDL and another transform. Give each a look of its own.")
            return cdl_in(self.element)
        path = self.file()
        if path is None or path.suffix.lower() not in CDL_SUFFIXES:
            return None
        wanted = next(
            (each.get("ref") for each in self.element.named("ColorCorrectionRef", "ASC_CC_XML")), None
        )
        return choose_correction(read_corrections(path), wanted, "a ColorCorrectionRef").values()

    def file(self) -> Path | None:
        if not (uri := _text(self.element, "file")):
            return None
        if (found := find_file(self.element.path.parent, uri)) is None:
            raise self.error(f'there is no file "{uri[:400]}". Put it beside the AMF, or correct its path.')
        for stated in self.element.named("hash"):
            _check_hash(stated, found.path)
        return found.path

    @property
    def moved_to(self) -> Path | None:
        """Its file, if that is beside the AMF and not where the AMF says."""
        uri = _text(self.element, "file")
        found = find_file(self.element.path.parent, uri) if uri else None
        return found.path if found and found.is_moved else None


class Amf(NamedTuple):
    clip: str | None
    input: Stage | None
    looks: list[Stage]
    output: Stage | None
    uuid: str  # by which an EDL may name it

    @property
    def stages(self) -> list[Stage]:
        return list(filter(None, (self.input, *self.looks, self.output)))

    def check_order(self, advice: str) -> None:
        """Pictures cannot hold a stage and lack one before it."""
        waiting = None
        for stage in (each for each in self.stages if each.element.get("applied") is not None):
            if stage.applied and waiting:
                raise stage.error(
                    f'"{stage.label}" is marked as applied, but "{waiting.label}" before it is not, and no '
                    f"picture can be in that state. Correct the marks, or for camera originals {advice}."
                )
            waiting = waiting or (None if stage.applied else stage)


def read_amf(path: Path) -> Amf:
    """The current pipeline. Archived ones are left alone."""
    root = read_xml(path, limits.MAX_RECIPE_BYTES, "an AMF")
    if root.tag.lower() != "acesmetadatafile" or len(pipelines := root.named("pipeline")) != 1:
        raise root.error("this is not an AMF with one pipeline. Export it again.")
    known = ("pipelineinfo", "inputtransform", "looktransform", "workinglocation", "outputtransform")
    for child in pipelines[0].children:
        if child.tag.lower() not in known:
            raise child.error(f"an AMF's pipeline has no {child.tag[:40]}. Correct its name, or remove it.")
    inputs, looks, outputs = (pipelines[0].named(f"{kind}Transform") for kind in ("input", "look", "output"))
    for found, most in ((inputs, 1), (looks, MAX_LOOKS), (outputs, 1)):
        if len(found) > most:
            raise found[most].error(f"a pipeline can have {most} of {found[most].tag}. Remove the rest.")
    clip = next((_text(each, "clipName") for each in root.named("clipId")), None)
    source, output = (next(map(Stage, found), None) for found in (inputs, outputs))
    uuid = next((_text(each, "uuid") for each in root.named("amfInfo")), "")
    return Amf(clip or None, source, list(map(Stage, looks)), output, bare_uuid(uuid))


def bare_uuid(text: str) -> str:
    return text.strip().lower().removeprefix("urn:uuid:")


def _text(parent: Element, tag: str) -> str:
    return next((child.text.strip() for child in parent.named(tag)), "")


def _check_hash(stated: Element, path: Path) -> None:
    """The schema asks for base64, and the Academy's own examples have hexadecimal."""
    algorithm = (stated.get("algorithm") or "").rpartition("#")[2].lower()
    if algorithm not in ("sha256", "sha1", "md5"):
        raise stated.error(f'the hash\'s algorithm "{algorithm[:40]}" is unknown. Use sha256, sha1 or md5.')
    if path.stat().st_size > limits.MAX_LUT_BYTES:
        raise stated.error(f"{path} is over the limit of {limits.MAX_LUT_BYTES / 1e6:g} MB. Check the path.")
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, algorithm).digest()
    given = "".join(stated.text.split())
    if given.lower() != digest.hex() and given.encode() != base64.b64encode(digest):
        raise stated.error(
            f"{path} does not have the {algorithm} hash that the AMF states, so it has changed since. "
            "Get the file that went with this AMF, or export both again."
        )
