"""How `--display`, `--view` and `--target`, a short name for three views, choose one view."""

from collections.abc import Sequence

from bake.errors import BakeError
from bake.names import match, quoted
from bake.reference.displays import BT1886, PQ

TARGETS = {
    "sdr": (BT1886.name, "ACES 2.0 - SDR 100 nits (Rec.709)"),
    "hdr1000": (PQ.name, "ACES 2.0 - HDR 1000 nits (P3 D65)"),
    "hdr4000": (PQ.name, "ACES 2.0 - HDR 4000 nits (P3 D65)"),
}
UTILITY_VIEWS = ("Un-tone-mapped", "Video (colorimetric)", "Raw")  # a config has these beside its renderings


def with_target(display: str | None, view: str | None, target: str | None) -> tuple[str | None, str | None]:
    """The display and view that the three options name between them."""
    if target is None:
        return display, view
    if display is not None or view is not None:
        raise BakeError("Give either --display and --view, or --target, but not both.")
    return TARGETS[match(target, list(TARGETS), "target")]


def require_one(pairs: Sequence[tuple[str, str]], *, display_given: bool, view_given: bool) -> None:
    """Stop unless one display and view fit the options. What is left out is never guessed."""
    if len(pairs) == 1:
        return
    if display_given:
        raise BakeError(f"Give --view too: {pairs[0][0]} has {quoted(view for _, view in pairs)}.")
    if view_given:
        raise BakeError(f'Give --display too: "{pairs[0][1]}" is on {quoted(name for name, _ in pairs)}.')
    raise BakeError("Give either --display and --view, or --target sdr, hdr1000 or hdr4000.")
