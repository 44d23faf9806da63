"""What was chosen, doubted or left out as a turnover was read."""

from collections.abc import Iterable
from typing import NamedTuple

from bake.names import printable

WARNING = "warning: "


class Remark(NamedTuple):
    text: str  # the same for all of its kind, so that thousands make one line
    place: str


def quoting(place: str, text: str) -> str:
    return f'{place}: "{" ".join(text[:400].split())[:80]}"'


def sentences(remarks: Iterable[Remark]) -> list[str]:
    """One for each kind, with its first place."""
    kinds: dict[str, list[str]] = {}
    for text, place in dict.fromkeys(remarks):
        kinds.setdefault(text, []).append(place)
    return [
        printable(f"{text} ({places[0]}{f', and {len(places) - 1:,} more' * (len(places) > 1)}).")
        for text, places in kinds.items()
    ]
