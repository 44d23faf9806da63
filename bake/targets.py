"""`--target`: short names for three views."""

from bake.errors import BakeError
from bake.names import match
from bake.reference.displays import BT1886, PQ

TARGETS = {
    "sdr": (BT1886.name, "ACES 2.0 - SDR 100 nits (Rec.709)"),
    "hdr1000": (PQ.name, "ACES 2.0 - HDR 1000 nits (P3 D65)"),
    "hdr4000": (PQ.name, "ACES 2.0 - HDR 4000 nits (P3 D65)"),
}


def with_target(display: str | None, view: str | None, target: str | None) -> tuple[str | None, str | None]:
    """The display and view that the three options name between them."""
    if target is None:
        return display, view
    if display is not None or view is not None:
        raise BakeError("Give either --display and --view, or --target, but not both.")
    return TARGETS[match(target, list(TARGETS), "target")]
