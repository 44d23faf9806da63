"""Names the usual mistakes in a LUT, by trying each and seeing whether the error goes away."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from bake.accuracy import samples
from bake.accuracy.reading import RANGES, Reading
from bake.accuracy.results import NOT_FINITE, Mistake
from bake.accuracy.routes import Reference, Route, Screen
from bake.config.spaces import list_spaces, space_encoding
from bake.errors import BakeError
from bake.reference.arrays import ColourFunction
from bake.reference.difference import to_itp

TRIED_COLOURS = 1500
MOST_MISTAKES = 3
# The shares of colours that are counted. Without the worst fifth, what a mistake has clipped does not count.
COUNTED = (1.0, 0.8)


def diagnose(lut: ColourFunction, stated: Reading, size: int) -> list[Mistake]:
    sampled = stated.plain(size)
    for share in COUNTED:
        if _mean_error(stated, stated.route(lut), share) < 1.1 * _mean_error(stated, sampled, share):
            continue  # the size explains it
        best, before, after = _search(lut, stated, share)
        if best is stated:
            continue
        # A reading is believed only if it takes the LUT from worse than a plain one to about as good.
        plain = _mean_error(best, best.plain(size), share)
        if before > 1.25 * plain and after - plain < min(0.5 * plain + 0.3, 0.3 * (before - plain)):
            found = [Mistake(kind=kind, message=message) for kind, message in _differences(stated, best)]
            found[-1].message += f" Read so, its typical error falls from {before:.2f} to {after:.2f} ΔE ITP."
            return found + _clipping(lut, best)
    return _clipping(lut, stated)


def _search(lut: ColourFunction, stated: Reading, share: float) -> tuple[Reading, float, float]:
    """The reading with the least error, one change at a time; then the error before and after."""
    best, error = stated, (first := _mean_error(stated, stated.route(lut), share))
    for _ in range(MOST_MISTAKES):
        tried = [(_mean_error(other, other.route(lut), share), other) for other in _alternatives(best)]
        # Of equals, such as two names for one space, the first is taken.
        lower, reading = min(tried, key=lambda pair: round(pair[0], 3))
        if lower >= 0.85 * error:
            break
        best, error = reading, lower
    return best, first, error


def _mean_error(reading: Reading, route: Route, share: float) -> float:
    aces = samples.scene_sets()["natural"][:TRIED_COLOURS]
    try:
        aces = aces[reading.carries(aces)]
        wanted = reading.screen.signal(reading.reference.forward(aces))
        errors = np.fmin(reading.screen.delta_e(route.forward(aces), wanted), NOT_FINITE)
    except BakeError:  # a space that does not convert this way
        return NOT_FINITE
    if len(errors) < TRIED_COLOURS / 2:
        return NOT_FINITE
    return float(np.sort(errors)[: round(share * len(errors))].mean())


def _alternatives(reading: Reading) -> Iterator[Reading]:
    """Every reading that is one mistake away."""
    for input_range, output_range in product(RANGES, RANGES):
        yield replace(reading, input_range=input_range, output_range=output_range)
    for swap in ("none", "input", "output", "both"):
        yield replace(reading, swap=swap)
    plan, own = reading.reference.plan, reading.reference
    # The stated view and display go first: where another gives the same pixels, it is not blamed.
    for view in sorted(plan.views, key=lambda view: view is not own.view):
        try:
            reference = own if view is own.view else Reference(plan, view, own.added_looks)
        except BakeError:  # another view's trouble is not this LUT's
            continue
        for display in sorted(plan.displays.values(), key=lambda display: display != reading.screen.display):
            if 100 * reference.rendering.peak * reference.rendering.white_scale <= display.max_nits:
                yield replace(reading, reference=reference, screen=Screen(display))
    for space in list_spaces(plan):
        if space_encoding(space, plan) != "data":
            yield replace(reading, space=space)


def _differences(stated: Reading, found: Reading) -> Iterator[tuple[str, str]]:
    if found.space != stated.space:
        side = "output" if stated.inverse else "input"
        yield "input_space", f'Another {side} space: the LUT fits "{found.space}", not "{stated.space}".'
    view, display = found.reference.view, found.screen.display
    if view is not stated.reference.view:
        yield "view", f'Another view: the LUT fits "{view.name}" on "{display.name}".'
    elif display != stated.screen.display:
        yield (
            "display",
            f'Another display: the LUT fits "{display.name}", not "{stated.screen.display.name}".',
        )
    ends = {
        "input": (stated.input_range, found.input_range),
        "output": (stated.output_range, found.output_range),
    }
    for end, (was, now) in ends.items():
        if now != was:
            detail = (
                f"is {now} range, not {was}. If that is meant, give --{end}-range {now}"
                if now != "stretched"
                else f"is scaled {'to' if end == 'input' else 'from'} legal range once too often"
            )
            yield f"{end}_range", f"Legal and full range are mixed up: the LUT's {end} {detail}."
    if found.swap != "none":
        where = {
            "input": "the table's rows are in the other order, as when blue varies fastest in a .cube",
            "output": "each row holds blue, green, red",
            "both": "the LUT was made for BGR pixels",
        }
        yield "channel_order", f"Red and blue are swapped: {where[found.swap]}."


def _clipping(lut: ColourFunction, reading: Reading) -> list[Mistake]:
    """Greys that follow the reference up to a knee and then stay flat, while it goes on rising."""
    greys = samples.scene_sets()["greys"]
    carried = reading.carries(greys)
    greys, stops, screen = greys[carried], samples.GREY_STOPS[carried], reading.screen
    given = screen.light(reading.route(lut).forward(greys))
    wanted = screen.light(screen.signal(reading.reference.forward(greys)))
    ours, true = to_itp(given)[:, 0], to_itp(wanted)[:, 0]
    lost = true[-1] - ours[-1]
    rising = np.flatnonzero(np.abs(ours - ours[-1]) > 0.05 * lost)
    if not (lost > 1 and len(rising)):
        return []
    # A coarse lattice rounds the knee off, so it is placed where the reference passes the LUT's last value.
    knee, flat = np.argmax(true > ours[-1]), rising[-1]
    below = (stops > stops[knee] - 3) & (stops < stops[knee] - 1)
    if (
        stops[knee] < 0
        or abs(stops[flat] - stops[knee]) > 1
        or np.abs(ours - true)[below].min() > 0.15 * lost
    ):
        return []
    message = (
        f"Clipped highlights: greys stop rising {stops[knee]:.1f} stops over mid grey, at "
        f"{100 * given[-1, 1]:.0f} nits, where the view goes on to {100 * wanted[-1, 1]:.0f}."
    )
    return [Mistake(kind="clipped_highlights", message=message)]
