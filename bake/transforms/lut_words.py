"""What a LUT's name and comments say of its input and its output."""

import re
from pathlib import Path

from bake.formats.text import read_head
from bake.names import folded, printable
from bake.transforms.grey_fit import Output

_COMMENT = re.compile(
    r'^[^\S\n]*+(?:#++|\w*TITLE\b)[ "]*+(.*)|<\w*Descript(?:or|ion)>([^<]*+)<', re.MULTILINE
)
_MOST_COMMENTS, _LONGEST_COMMENT = 40, 400
_S_LOG3 = ("S-Log3 S-Gamut3.Cine", "S-Log3 S-Gamut3", "S-Log3 Venice S-Gamut3.Cine", "S-Log3 Venice S-Gamut3")
# Each starts at a word, and a space stands for any gap or none. The first that fits a place is taken.
_INPUTS = {
    "log c 4|alexa 35": ("ARRI LogC4",),
    "log c(?![a-z])|alexa(?! (?:35|265))": ("ARRI LogC3 (EI800)",),
    "(?:s log 3|sl3).{0,4}(?:s gamut 3 cine|sg3 c)|s gamut 3 cine": _S_LOG3[:1],
    "(?:s log 3|sl3).{0,4}(?:s gamut 3|sg3)": _S_LOG3[1:2],
    "s log 3|sl3": _S_LOG3,
    "s log 2": ("S-Log2 S-Gamut",),
    "v log": ("V-Log V-Gamut",),
    "(?:canon|c) log 2": ("CanonLog2 CinemaGamut D55",),
    "(?:canon|c) log 3": ("CanonLog3 CinemaGamut D55",),
    "(?:canon|c) log": ("CanonLog CinemaGamut D55",),
    "log 3 g 10|red wide gamut|rwg|ipp 2": ("Log3G10 REDWideGamutRGB",),
    "gen 5|(?:blackmagic|bmd) film": ("BMDFilm WideGamut Gen5",),
    "da vinci (?:intermediate|wide gamut)|dwg": ("DaVinci Intermediate WideGamut",),
    "apple log 2(?! (?:rec|video|709))": ("Apple Log 2",),
    "apple log": ("Apple Log",),
    "d log(?! m(?![a-z]))": ("D-Log D-Gamut",),
    "f log 2 c(?![a-z])": ("F-Log2 F-Gamut C",),
    "f log 2": ("F-Log2 F-Gamut", "F-Log2 F-Gamut C"),
    "f log": ("F-Log F-Gamut",),
    "n log": ("N-Log N-Gamut",),
    "l log": ("L-Log Rec.2020",),
    "t log": ("T-Log E-Gamut",),
    "cineon": ("Cineon Rec.709",),
    "adx": ("ADX10",),
    "aces cct": ("ACEScct",),
    "aces cc": ("ACEScc",),
    "aces cg": ("ACEScg",),
    "aces 2065|ap0": ("ACES2065-1",),
}
_OUTPUTS: dict[str, tuple[Output, str]] = {  # the first that is anywhere in the text is taken
    "hlg": ("hlg", "Rec.2100-HLG - Display"),
    "(?:st 2084|pq) p3|p3 (?:d65 )?(?:st 2084|pq)": ("pq", "ST2084-P3-D65 - Display"),
    "pq(?![a-z])|st 2084|hdr 10": ("pq", "Rec.2100-PQ - Display"),
    "s rgb": ("sdr", "sRGB - Display"),
    "display p3": ("sdr", "Display P3 - Display"),
    "dci p3|p3 dci": ("sdr", "P3-DCI - Display"),
    "(?:s )?p3 d65(?!.*(?:709|1886))": ("sdr", "P3-D65 - Display"),
    "[a-z]{0,4} (?:709|1886)|video|sdr": ("sdr", "Rec.1886 Rec.709 - Display"),
}


def _pattern(words: str) -> str:
    return "(?<![a-z])(?:" + words.replace(" ", "[ ._/-]?") + ")"


_ANY_INPUT = re.compile("|".join(f"({_pattern(words)})" for words in _INPUTS))


def comments_of(path: Path) -> list[str]:
    found = ("".join(each).strip().removesuffix('"') for each in _COMMENT.findall(read_head(path, 16_384)))
    return [printable(text[:_LONGEST_COMMENT]) for text in found if text][:_MOST_COMMENTS]


def _words(text: str) -> str:
    """As in "Cine To LC-709", from a file's name."""
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", text).lower()


def named_inputs(text: str) -> tuple[str, ...]:
    """The spaces that the first log to be named may be. One that follows "to" is an output."""
    for found in _ANY_INPUT.finditer(words := _words(text)):
        if not re.search(r"(?:(?<![a-z])(?:to|output)|->|→)\W*_?$", words[: found.start()]):
            spaces = list(_INPUTS.values())[(found.lastindex or 1) - 1]
            whole = [
                name for name in (_S_LOG3 if spaces[0] in _S_LOG3 else spaces) if folded(name) in folded(text)
            ]
            return (max(whole, key=len),) if whole else spaces
    return ()


def named_output(text: str) -> tuple[Output, str] | None:
    """Its kind, and its display."""
    return next(
        (found for words, found in _OUTPUTS.items() if re.search(_pattern(words), _words(text))), None
    )
