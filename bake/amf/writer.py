"""Writes an ACES Metadata File, version 2."""

import base64
import hashlib
import uuid
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import NamedTuple
from urllib.parse import quote
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from bake.formats.cdl import Cdl
from bake.names import printable

_NAMESPACES = {"xmlns:aces": "urn:ampas:aces:amf:v2.0", "xmlns:cdl": "urn:ASC:CDL:v1.01"}
_RRT = "urn:ampas:aces:transformId:v1.5:RRT.a1.0.3"


class Part(NamedTuple):
    """A stage: a transform's ID, or a file's name and content, or a CDL and the ID of its working space."""

    description: str
    transform_id: str = ""
    file: tuple[str, bytes] | None = None
    cdl: Cdl | None = None


def write_amf(
    description: str, clip: str | None, source: Part | None, looks: Sequence[Part], output: Part
) -> bytes:
    """Nothing is marked as applied."""
    root = Element("aces:acesMetadataFile", _NAMESPACES, version="2.0")
    _information(_add(root, "amfInfo"), description)
    if clip:
        clip_id = _add(root, "clipId")
        _add(clip_id, "clipName", clip)
        _add(clip_id, "uuid", uuid.uuid5(uuid.NAMESPACE_OID, clip).urn)
    pipeline = _add(root, "pipeline")
    version = _add(_information(_add(pipeline, "pipelineInfo"), description), "systemVersion")
    for part, number in zip(
        ("major", "minor", "patch"), "131" if ":v1.5:" in output.transform_id else "200", strict=True
    ):
        _add(version, f"{part}Version", number)
    for kind, stages in (("input", [source] if source else []), ("look", looks), ("output", [output])):
        for stage in stages:
            _fill(_add(pipeline, f"{kind}Transform", applied="false"), stage)
    indent(root)
    return tostring(root, "UTF-8", xml_declaration=True) + b"\n"


def _add(parent: Element, tag: str, text: str | None = None, **attributes: str) -> Element:
    child = SubElement(parent, tag if ":" in tag else f"aces:{tag}", attributes)
    child.text = text and printable(text)
    return child


def _information(parent: Element, description: str) -> Element:
    _add(parent, "description", description)
    dates, now = _add(parent, "dateTime"), datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    for tag in ("creationDateTime", "modificationDateTime"):
        _add(dates, tag, now)
    _add(parent, "uuid", uuid.uuid4().urn)
    return parent


def _fill(element: Element, stage: Part) -> None:
    _add(element, "description", stage.description)
    if stage.file:
        digest = base64.b64encode(hashlib.sha256(stage.file[1]).digest()).decode()
        _add(element, "hash", digest, algorithm="http://www.w3.org/2001/04/xmlenc#sha256")
        _add(element, "file", quote(stage.file[0]))
    elif stage.cdl:
        _add(_add(_add(element, "cdlWorkingSpace"), "fromCdlWorkingSpace"), "transformId", stage.transform_id)
        sop = _add(element, "cdl:SOPNode")
        for tag, values in zip(("Slope", "Offset", "Power"), stage.cdl[:3], strict=True):
            _add(sop, f"cdl:{tag}", " ".join(map(repr, values)))
        _add(_add(element, "cdl:SatNode"), "cdl:Saturation", repr(stage.cdl.saturation))
    else:
        for tag, transform_id in _parts(stage.transform_id).items():
            _add(_add(element, tag) if tag else element, "transformId", transform_id)


def _parts(transform_id: str) -> dict[str, str]:
    """By the element that holds each ID, if it has one of its own."""
    if ":ODT." in transform_id:
        return {"referenceRenderingTransform": _RRT, "outputDeviceTransform": transform_id}
    if ":InvODT." in transform_id:
        inverse = _RRT.replace(":RRT", ":InvRRT")
        return {"inverseOutputDeviceTransform": transform_id, "inverseReferenceRenderingTransform": inverse}
    return {"inverseOutputTransform" if ":Inv" in transform_id else "": transform_id}
