"""The views that a turnover asks for: its AMFs' output transform, its show LUTs, or else ACES 2.0."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from bake.amf.input_spaces import ACES_1
from bake.amf.output_ids import Output, parse_output_id, short_id
from bake.amf.reader import Amf
from bake.errors import BakeError
from bake.reference.displays import BT1886, DISPLAYS, SRGB, Display, named_display
from bake.reference.gamuts import P3_D65, REC709, REC2020
from bake.sources.amf_option import aces_1_view
from bake.transforms.lut_identity import Identity

_GAMUTS = {REC709: "Rec.709", P3_D65: "P3-D65", REC2020: "Rec.2020"}


class ViewKeys(NamedTuple):
    keys: dict[str, object]  # of a [[view]], but for its name and its looks
    why: str
    ask: tuple[str, str] | None = None  # a key that only the colourist can confirm, and the question


def _displays(display: Display) -> list[str]:
    return [display.name, *[SRGB.name] * (display == BT1886)]


def usual_view(why: str = "no file names another") -> ViewKeys:
    keys: dict[str, object] = {"rendering": "aces2", "displays": _displays(BT1886)}
    return ViewKeys(
        keys, f"ACES 2.0 in SDR, since {why}", ("rendering", "Were the grades made under ACES 2.0?")
    )


def amf_view(amfs: Sequence[Amf]) -> ViewKeys | None:
    """Of the output transform that most of them have."""
    counts = Counter(short_id(amf.output.ids[-1]) for amf in amfs if amf.output and amf.output.ids)
    if not counts:
        return None
    ((name, count),) = counts.most_common(1)
    why = f"{name}, as {'the AMFs say' if len(counts) == 1 else f'{count} of the {counts.total()} AMFs say'}"
    if (output := parse_output_id(name)) and (keys := _aces_2(output)):
        return ViewKeys(keys, why)
    with suppress(BakeError):
        if view := aces_1_view(name):
            display = named_display(view.display)
            keys = {
                "rendering": "ocio",
                "config": ACES_1,
                "source_display": view.display,
                "source_view": view.name,
            }
            nits = [
                float(word[:-4]) for word in name.split("_") if word.endswith("nits") and word[:-4].isdigit()
            ]
            keys |= {"peak": nits[0]} if display.is_hdr and nits else {}
            return ViewKeys(keys | {"displays": _displays(display)}, why)
    return usual_view(f"the AMFs' {name[:100]} cannot be written as a view here")


def _aces_2(output: Output) -> dict[str, object] | None:
    if output.gamut not in _GAMUTS or output.white_scale != 1 or output.display.name not in DISPLAYS:
        return None
    gamut, displays = _GAMUTS[output.gamut], _displays(output.display)
    return {"rendering": "aces2", "peak": output.nits, "gamut": gamut, "displays": displays}


def lut_view(lut: Identity, file: str, hint: str | None) -> ViewKeys:
    """`hint` is the space that other files speak of."""
    assert lut.display is not None
    spaces = [each.space for each in lut.candidates]
    space = lut.sure_input or (hint if hint in spaces else spaces[0])
    keys: dict[str, object] = {"rendering": "lut", "file": file, "input": space}
    keys |= {"output_range": "legal"} if lut.output_range == "probably legal" else {}
    question = f"What does {lut.path.name} take? It does not say, and {len(spaces)} spaces fit its curve."
    why = f"{lut.path.name}, which behaves like a show LUT for {lut.display.name}"
    return ViewKeys(
        keys | {"displays": _displays(lut.display)}, why, None if lut.sure_input else ("input", question)
    )
