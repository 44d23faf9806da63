"""Checks the XML LUT formats that OpenColorIO reads for us, and spells each file again in plain form."""

import difflib
import re
from collections.abc import Iterable
from html import escape

from bake.formats.numbers import NUMBER, parse_number
from bake.formats.xml_reader import Element

MAX_OPERATORS = 1000
_NUMERIC = ("array", "indexmap", "slope", "offset", "power", "saturation", "controlpoints", "slopes")
_NAMES = ("id", "name", "path", "basepath", "alias", "inverseof", "language")  # attributes that hold any text
# OpenColorIO takes commas for spaces, so "1,0,0" is three numbers, and "1,5" would be two.
_SUSPECT = re.compile(
    r"(?<![^\s,])[-+]?+(?:nan|inf)[^\s,]*+|(?<!\S)[-+]?+\d++,\d++(?:e[-+]?\d++)?+(?!\S)"
    r"|(?<![^\s,])[-+]?+[\d.]++e\+?+\d{2,}+",
    re.IGNORECASE,
)
_SETTINGS = ("halfdomain", "rawhalfs", "hueadjust", "interpolation", "style", "inverted")
_PASSED_OVER = re.compile(r"Unrecognized (element|attribute) '([^']*)'")


def tidy_clf(root: Element) -> None:
    """Leave a CLF or a CTF with only what makes its colours, and refuse numbers that would be misread."""
    if len(root.children) > MAX_OPERATORS:
        root.children = [child for child in root.children if child.tag.lower() != "description"]
    if len(root.children) > MAX_OPERATORS:
        raise root.error(f"it has more than {MAX_OPERATORS} ops. Check that it is the right file.")
    halves = [table for lut in root.children if lut.get("halfDomain") for table in lut.named("Array")]
    for element in root.walk():
        # A config cannot store the value of a dynamic parameter, so each is fixed at the file's.
        element.children = [c for c in element.children if c.tag.lower() not in ("info", "dynamicparameter")]
        for key, value in element.attributes.items():
            if key.lower() not in _NAMES:
                element.attributes[key] = _checked(element, " ".join(value.split()))
        if element.tag.lower() in _NUMERIC or element.tag.endswith("Value"):
            element.text = _checked(element, element.text, has_every_half=element in halves)


def _checked(element: Element, text: str, *, has_every_half: bool = False) -> str:
    """A half-domain table has entries for NaN and infinity."""
    if not text.isascii():
        text = re.sub(r"[^\S\n]", " ", text).replace("−", "-")
    if any(sign in text for sign in ",eEnN"):
        line, seen = element.line, 0
        for found in _SUSPECT.finditer(text):
            if "," in found[0] or not has_every_half:
                line, seen = line + text.count("\n", seen, found.start()), found.start()
                parse_number(found[0], f"{element.path}, line {line}")
    return text


def tidy_iridas_look(root: Element) -> None:
    root.children = root.named("LUT", "mask")
    for element in root.search("size", "data"):
        element.text = "".join(element.text.split())
    for size in root.search("size"):
        parse_number(size.text.strip("'\""), size.place)


def spelled(root: Element) -> str:
    """The tree as XML with each element on its own line number, so that OpenColorIO's messages hold."""
    pieces, line = ['<?xml version="1.0" encoding="UTF-8"?>'], 1

    def add(element: Element) -> None:
        nonlocal line
        attributes = "".join(f' {key}="{escape(value)}"' for key, value in element.attributes.items())
        gap, text = "\n" * (element.line - line), escape(element.text.rstrip(), quote=False)
        pieces.append(f"{gap}<{element.tag}{attributes}>{text}")
        line += len(gap) + text.count("\n")
        for child in element.children:
            add(child)
        pieces.append(f"</{element.tag}>")

    add(root)
    return "".join(pieces) + "\n"


def refuse_omissions(root: Element, warnings: Iterable[str]) -> None:
    """OpenColorIO only warns of what it does not know. That is harmless for a remark, but not for numbers."""
    unknown = {(kind, name) for warning in warnings for kind, name in _PASSED_OVER.findall(warning)}
    for element in root.walk() if unknown else ():
        odd = [key for key in element.attributes if ("attribute", key) in unknown and _counts(element, key)]
        if ("element", element.tag) in unknown and any(map(_has_numbers, element.walk())):
            odd = [element.tag]
        if odd:
            raise element.error(
                f"OpenColorIO does not know {odd[0][:40]}, and would leave it out. "
                "Correct its spelling, or remove it."
            )


def _counts(element: Element, attribute: str) -> bool:
    return element.tag.endswith("Params") or bool(
        difflib.get_close_matches(attribute.lower(), _SETTINGS, 1, 0.8)
    )


def _has_numbers(element: Element) -> bool:
    values = (value for key, value in element.attributes.items() if key.lower() not in (*_NAMES, "version"))
    starts = (text.split(maxsplit=1)[0] for text in (element.text, *values) if text.strip())
    return element.get("inBitDepth") is not None or any(NUMBER.fullmatch(start) for start in starts)
