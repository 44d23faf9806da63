"""What a LUT file most likely is, from its name, its comments and its greys."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.fit.interpolation import grid
from bake.formats.cdl import CDL_SUFFIXES, choose_correction, read_corrections
from bake.formats.lut_reader import LEGAL_BLACK, LEGAL_WHITE, LoadedLut, read_lut
from bake.ocio.config_io import explained
from bake.ocio.processors import ops_function
from bake.ocio.spaces import official_space
from bake.reference.arrays import ColourFunction, Colours, finite
from bake.reference.displays import BT1886, PQ, Display, named_display
from bake.transforms.grey_fit import CLOSE, DISPLAY_OUTPUTS, LEVELS, POOR, GreyFit, Output, fit_greys
from bake.transforms.lut_words import comments_of, named_inputs, named_output
from bake.transforms.signal import RANGES

Kind: TypeAlias = Literal[
    "display", "look", "conversion", "inverse", "identity", "to_legal", "to_full", "unknown"
]

OUTPUT_NAMES: dict[Output, str] = {"sdr": "SDR", "pq": "PQ", "hlg": "HLG"}
_MOST_CANDIDATES = 16
_LISTED, _BELIEVED = (
    12.0,
    16.0,
)  # over the least cost: for an input to be listed, and for words to be believed
_CODE = 1 / 1023


class Candidate(NamedTuple):
    space: str
    evidence: tuple[str, ...]  # of "name", "comments" and "curve"
    is_close: bool  # nothing rules it out beside the likeliest


@dataclass(frozen=True)
class Identity:
    path: Path
    loaded: LoadedLut
    comments: list[str]
    as_stored: ColourFunction  # with only the scalings that its tags ask for
    lut: ColourFunction  # between full-range code values
    kind: Kind
    output: Output
    display: Display | None  # that it gives code values for
    rivals: list[Output]  # other outputs that fit almost as well
    is_doubtful: bool  # its curve is far from every usual one
    candidates: list[Candidate]
    converts_to: tuple[str, ...]
    output_range: Literal["full", "legal", "probably legal"]
    doubts: list[str]  # where its words and its numbers disagree

    @property
    def sure_input(self) -> str | None:
        close = [each.space for each in self.candidates if each.is_close]
        return close[0] if len(close) == 1 and self.candidates[0].evidence != ("curve",) else None

    @property
    def peak_nits(self) -> float | None:
        if self.display is None:
            return None
        top = self.lut(np.outer([1, 16, 4096], np.ones(3)) if self.takes_light else np.ones((1, 3)))
        return float(100 * self.display.decode(top.clip(0, 1))[:, 1].max())

    @property
    def rounded_nits(self) -> float:
        return float(f"{self.peak_nits or 0:.2g}")

    @property
    def takes_light(self) -> bool:
        return bool(self.candidates) and official_space(self.candidates[0].space).is_linear


def identify(path: Path, correction: str | None = None) -> Identity:
    """`correction` chooses among those of a CDL file. By default it is the first."""
    comments, others = comments_of(path), []
    if path.suffix.lower() in CDL_SUFFIXES:
        found = read_corrections(path)
        chosen = found[0] if correction is None else choose_correction(found, correction, "--id")
        loaded = LoadedLut(ocio.GroupTransform([ocio.CDLTransform(*chosen.values())]), None)
        if len(found) > 1 and correction is None:
            others = [f'Of {len(found):,} corrections this is the first, "{chosen.id[:80]}": see --id.']
    elif correction is not None:
        raise BakeError(f"--id chooses a correction in a CDL file, and {path} is not one. Leave it out.")
    else:
        loaded = read_lut(path)
    with explained(f"Cannot apply {path}"):
        tagged = ops_function(loaded.in_full_range())
    values = finite(tagged(grid(9)))
    # Legal range starts at 64, and some LUTs use the room over 940.
    is_legal = not loaded.video_out and (
        abs(values.min() - LEGAL_BLACK) < 1.5 * _CODE
        or (values.min() > LEGAL_BLACK and abs(values.max() - LEGAL_WHITE) < 1.5 * _CODE)
    )

    def lut(codes: Colours) -> Colours:
        return finite(RANGES["extended"](tagged(codes)) if is_legal else tagged(codes))

    texts = {"name": path.stem, "comments": " | ".join(comments)}
    is_cdl = all(isinstance(op, ocio.CDLTransform) for op in loaded.transform)
    fit = GreyFit("unknown", {}, {}) if is_cdl else fit_greys(lut)
    fit, display, rivals, doubts = _with_named_output(fit, texts)
    candidates, mismatch = _candidates(fit, texts)
    kind = _scaling(tagged) or _kind(lut, fit, is_cdl)
    if candidates and display and not (is_legal or loaded.video_out):
        black = tagged(official_space(candidates[0].space).from_aces(np.zeros(3)))
        is_legal = bool(np.abs(black - LEGAL_BLACK).max() < 2.5 * _CODE)
    is_log = kind == "inverse" or (
        kind == "look" and candidates and not official_space(candidates[0].space).is_linear
    )
    return Identity(
        path,
        loaded,
        comments,
        tagged,
        lut,
        kind,
        "log" if is_log and fit.output == "unknown" else fit.output,
        display,
        rivals,
        bool(display) and min(fit.costs.values()) > POOR,
        candidates,
        fit.converts_to,
        "legal" if loaded.video_out else "probably legal" if is_legal else "full",
        [*others, *doubts, *mismatch],
    )


def _with_named_output(
    fit: GreyFit, texts: dict[str, str]
) -> tuple[GreyFit, Display | None, list[Output], list[str]]:
    """Words settle it where the greys allow. Returns the display, the rivals, and doubts too."""
    least = {kind: min(costs.values()) for kind, costs in fit.others.items()}
    names_a_log = any(map(named_inputs, texts.values()))
    doubts: list[str] = []
    for source, text in texts.items():
        if (named := named_output(text)) is None or not least:
            continue
        kind, display = named
        is_open = fit.output in DISPLAY_OUTPUTS or (fit.output == "unknown" and names_a_log)
        if is_open and least[kind] < min(least.values()) + _BELIEVED and least[kind] < 4 * POOR:
            return fit._replace(output=kind, costs=fit.others[kind]), named_display(display), [], doubts
        if fit.output in DISPLAY_OUTPUTS:
            doubts.append(f"Its {source} says {OUTPUT_NAMES[kind]}, which its greys do not fit.")
    if fit.output not in DISPLAY_OUTPUTS:
        return fit, None, [], doubts
    rivals = [kind for kind in least if kind != fit.output and least[kind] < least[fit.output] + CLOSE]
    return fit, {"sdr": BT1886, "pq": PQ}.get(fit.output) or named_display("HLG"), rivals, doubts


def _candidates(fit: GreyFit, texts: dict[str, str]) -> tuple[list[Candidate], list[str]]:
    least, named, doubts = min(fit.costs.values(), default=0), dict[str, list[str]](), []
    for source, text in texts.items():
        spaces = named_inputs(text)
        fitting = [
            each for each in spaces if not fit.costs or fit.costs.get(each, np.inf) < least + 2 * _BELIEVED
        ]
        for space in fitting:
            named.setdefault(space, []).append(source)
        if spaces and not fitting:
            doubts.append(f"Its {source} says {spaces[0]}, which its greys do not fit.")
    most = max(map(len, named.values()), default=0)
    found = [
        Candidate(
            space,
            (*named[space], *["curve"] * (fit.costs.get(space, np.inf) < least + _LISTED)),
            len(named[space]) == most,
        )
        for space in sorted(named, key=lambda space: -len(named[space]))
    ]
    room = _LISTED * (1 + max(least - POOR / 2, 0) / POOR)  # a creative LUT tells less
    found += [
        Candidate(space, ("curve",), not named and cost < least + 2 * CLOSE)
        for space, cost in fit.costs.items()
        if space not in named and cost < least + room
    ]
    return found[:_MOST_CANDIDATES], [each.replace("comments says", "comments say") for each in doubts]


def _scaling(lut: ColourFunction) -> Kind | None:
    colours = grid(5).reshape(-1, 3)
    legal = RANGES["legal"](colours)
    pairs: dict[Kind, tuple[Colours, Colours]] = {
        "identity": (colours, colours),
        "to_legal": (colours, legal),
        "to_full": (legal, colours),
    }
    return next(
        (kind for kind, (given, wanted) in pairs.items() if np.abs(lut(given) - wanted).max() < _CODE), None
    )


def _kind(lut: ColourFunction, fit: GreyFit, is_cdl: bool) -> Kind:
    ramp = lut(LEVELS[:, None] * np.ones(3)).mean(axis=1)
    if fit.output in DISPLAY_OUTPUTS:
        return "display"
    if fit.output != "unknown":
        return "conversion"
    if not is_cdl and ramp[0] > 0.03 and ramp[-1] - ramp[90] > 2.5 * (ramp[55] - ramp[45]) > 0:
        return "inverse"  # it has the shoulder of a display LUT, undone
    return "look" if is_cdl or np.abs(ramp - LEVELS).max() < 0.25 else "unknown"
