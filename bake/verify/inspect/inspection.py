"""All that `bake inspect` finds, as data and in words."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import PyOpenColorIO as ocio

from bake.formats.cdl import CDL_SUFFIXES
from bake.names import listed, printable
from bake.ocio.spaces import official_space
from bake.shell import typed
from bake.transforms.grey_fit import Output
from bake.transforms.lut_identity import OUTPUT_NAMES, Identity
from bake.verify.inspect.faults import faults_of
from bake.verify.inspect.hosts import host_faults

FORMAT_VERSION = 1
LEVELS = {"black": 0.0, "mid grey": 0.18, "white card": 0.9}
_KINDS = {
    "display": "A camera-to-display LUT",
    "look": "A look, which ends in the space that it starts in",
    "conversion": "A conversion, with no tone curve",
    "inverse": "An inverse display LUT, from video back to a log",
    "identity": "An identity: it changes nothing",
    "to_legal": "A conversion from full range to legal",
    "to_full": "A conversion from legal range to full",
    "unknown": "Cannot tell: its greys are like no usual LUT's",
}


class Inspection(NamedTuple):
    format: str  # its suffix
    size: int | None  # points an axis of its 3D LUT
    comments: list[str]
    kind: str  # "display", "look", "conversion", "inverse", "identity", "to_legal", "to_full" or "unknown"
    output: Output
    other_outputs: list[Output]  # that fit almost as well
    display: str | None  # the likeliest of that kind
    peak_nits: float | None
    input_candidates: list[str]  # colour spaces, likeliest first; empty where nothing tells
    evidence: dict[str, list[str]]  # for each of those: "name", "comments" or "curve"
    sure_input: str | None  # where its words name one input, and its greys allow it
    input_range: str  # "legal" where the file's tags say so, and otherwise "full"
    output_range: str  # the same, or "legal" where its values say so
    ends: tuple[float, float]  # its results for inputs of 0 and 1
    levels: dict[
        str, float
    ]  # the file's results for black, mid grey and a white card, in the likeliest input
    faults: list[dict[str, str]]  # each with a "kind" and a "text"
    hosts: list[str]
    doubts: list[str]
    command: str

    def as_json(self) -> bytes:
        return json.dumps({"version": FORMAT_VERSION, **self._asdict()}, indent=1).encode() + b"\n"


def inspection_of(found: Identity) -> Inspection:
    loaded, spaces = found.loaded, [each.space for each in found.candidates]
    ends = found.lut(np.outer([0, 1], np.ones(3))).mean(axis=1)
    return Inspection(
        found.path.suffix.lower(),
        loaded.size,
        found.comments,
        found.kind,
        found.output,
        found.rivals,
        found.display.name if found.display else None,
        found.peak_nits and round(found.peak_nits, 1),
        spaces,
        {each.space: list(each.evidence) for each in found.candidates},
        found.sure_input,
        "legal" if loaded.video_in else "full",
        "full" if found.output_range == "full" else "legal",
        (float(ends[0]), float(ends[1])),
        levels_in(found, spaces[0]) if spaces else {},
        [fault._asdict() for fault in faults_of(found)],
        host_faults(found),
        found.doubts,
        _command(found),
    )


def levels_in(found: Identity, space: str) -> dict[str, float]:
    """As a waveform shows the file's own values."""
    lut = found.as_stored if found.output_range == "probably legal" else found.lut
    results = lut(official_space(space).from_aces(np.outer(list(LEVELS.values()), np.ones(3))))
    return dict(zip(LEVELS, np.nan_to_num(results).mean(axis=1).round(4).tolist(), strict=True))


def _command(found: Identity) -> str:
    path, space = str(found.path), found.candidates[0].space if found.candidates else None
    if found.display and space:
        legal = ["--lut-output-range", "legal"] * (found.output_range == "probably legal")
        shown = found.display.name.removesuffix(" - Display")
        return typed(
            "bake",
            "apply",
            "IN.exr",
            "OUT.png",
            "--lut",
            path,
            "--lut-input",
            space,
            "--display",
            shown,
            *legal,
        )
    if found.kind in ("look", "identity"):
        working = ["--look-space", space] if space else []
        return typed(
            "bake", "apply", "IN.exr", "OUT.png", "--look", path, *working, "--target", "sdr", "--exact"
        )
    return typed("bake", "convert", path, "OUT.clf")


def in_words(found: Identity, facts: Inspection) -> list[tuple[str, str]]:
    """A label and a text for each line."""
    faults = [fault["text"] for fault in facts.faults]
    lines = [("File", _form(found))]
    lines += [("Comments", _cut(" | ".join(facts.comments)))] * bool(facts.comments)
    lines += [
        ("It is", _KINDS[found.kind] + ", most likely" * (found.kind not in ("identity", "unknown")) + ".")
    ]
    lines += [("Output", _output(found)), ("Input", _input(found)), *_levels(found, facts)]
    lines += [("Doubts", " ".join(facts.doubts))] * bool(facts.doubts)
    lines += [
        (
            "Watch for",
            " ".join(faults) or "Nothing: it does not clip, tint greys or reverse, and is not noisy.",
        )
    ]
    lines += [("Hosts", " ".join(facts.hosts) or "None is known to misread it.")]
    return [(label, printable(text)) for label, text in lines]


def _cut(text: str) -> str:
    return text if len(text) <= 160 else f"{text[:157]}..."


def _form(found: Identity) -> str:
    def part(op: ocio.Transform) -> str:
        if isinstance(op, ocio.Lut3DTransform):
            return f"a 3D LUT of {op.getGridSize()} points an axis"
        if isinstance(op, ocio.Lut1DTransform):
            return f"a 1D LUT of {op.getLength():,} rows"
        if isinstance(op, ocio.CDLTransform):
            groups = (
                " ".join(f"{value:g}" for value in each)
                for each in (op.getSlope(), op.getOffset(), op.getPower())
            )
            return "a CDL with slope {}, offset {}, power {} and saturation {:g}".format(*groups, op.getSat())
        return ""

    parts = [part(op) for op in found.loaded.transform]
    others = [f"{parts.count('')} other op{'s' * (parts.count('') > 1)}"] * ("" in parts)
    held = [*dict.fromkeys(filter(None, parts))][:3] + others
    return f"{found.path.name}, with {' and '.join(held) or 'no ops'}."


def _output(found: Identity) -> str:
    scale = {"full": "Full range.", "legal": "Legal range, by its tag."}.get(
        found.output_range, "Probably legal range, since its black is at 64 of 1023."
    )
    scale += " It takes legal range, by its tag." * found.loaded.video_in
    if found.display is None:
        if found.converts_to:
            return f"A log: {listed(found.converts_to)}. {scale}"
        known = {"linear": "Linear light.", "log": f"A log. {scale}"}
        return known.get(
            found.output,
            f"{'As its input' if found.kind in ('look', 'identity') else 'Cannot tell'}. {scale}",
        )
    kind = OUTPUT_NAMES[found.output] + f", up to {found.rounded_nits:,.0f} nits" * (found.output != "sdr")
    rivals = (
        f", though {' or '.join(OUTPUT_NAMES[each] for each in found.rivals)} fits almost as well"
        * bool(found.rivals)
    )
    return f"{kind}{rivals}{', but its curve is unusual, so look at the page' * found.is_doubtful}. {scale}"


def _input(found: Identity) -> str:
    if not found.candidates:
        is_cdl = found.path.suffix.lower() in CDL_SUFFIXES
        return f"Cannot tell: {'a CDL' if is_cdl else 'this file'} does not say. Ask whoever made it."
    first = found.candidates[0]
    by = " and ".join(filter(None, [", ".join(first.evidence[:-1]), first.evidence[-1]]))
    if found.sure_input:
        return f"{first.space}, by its {by}."
    if first.evidence != ("curve",):
        return (
            f"Cannot tell which of {listed([c.space for c in found.candidates if c.is_close])}, by its {by}."
        )
    return (
        f"Cannot tell. Its curve fits {listed([each.space for each in found.candidates])}, likeliest first."
    )


def _levels(found: Identity, facts: Inspection) -> Iterator[tuple[str, str]]:
    def spelt(value: float) -> str:
        return f"{value:.3g}" if found.output == "linear" else f"{round(value, 3) + 0:.1%}"

    if facts.levels:
        levels = ", ".join(f"{name} {spelt(value)}" for name, value in facts.levels.items())
        premise = "" if found.sure_input else f", if it takes {facts.input_candidates[0]}"
        yield "Levels", f"{levels.capitalize()}{premise}."
    else:
        given = np.array([0, 0.41, 1])
        results = found.lut(np.outer(given, np.ones(3))).mean(axis=1)
        pairs = zip(("Black", "mid grey", "white"), given, results, strict=True)
        yield "Levels", ", ".join(f"{name} ({a:.0%}) becomes {spelt(b)}" for name, a, b in pairs) + "."
