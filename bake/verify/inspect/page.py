"""A LUT's page: one file, whose own script puts a picture through the LUT."""

import base64
import hashlib
import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bake.fit.interpolation import grid
from bake.ocio.spaces import Space, Spaces, official_space
from bake.reference.arrays import ColourFunction, Colours, blockwise
from bake.reference.difference import delta_e_itp
from bake.reference.preview import page_colours, reduced
from bake.transforms.lut_identity import Identity
from bake.verify.chart import ABOUT, chart
from bake.verify.inspect import drawings
from bake.verify.inspect.inspection import LEVELS
from bake.verify.inspect.readings import Reading, readings_of
from bake.verify.report.images import uri
from bake.verify.report.template import template

_SIDE = 900  # the most pixels along a picture
_KNEE, _REACH = 0.001, 16.0  # light is stored as asinh(value / knee), from -reach to reach
_STEPS = 8191  # of a picture, and of a curve: 180 to the stop


class Picture(NamedTuple):
    colours: Colours  # ACES2065-1
    note: str
    own: Space | None = None  # its space, if that is not linear


def picture_for(path: Path | None, space: str | None, layer: str | None) -> Picture:
    if path is None:
        return Picture(chart(), ABOUT)
    from bake.plates.images import load_scene  # OpenImageIO is slow to load
    from bake.plates.input_space import input_space

    loaded, spaces = load_scene(path, space, layer), Spaces.for_recipe()
    own = spaces.colour(space) if space else input_space(loaded.image, spaces)[0]
    return Picture(reduced(loaded.colours, _SIDE), loaded.note, None if own.is_linear else own)


def _packed(values: NDArray[Any]) -> str:
    return base64.b64encode(zlib.compress(values.tobytes(), 3)).decode()


def _coded(light: Colours) -> str:
    """As differences along each row, a byte plane at a time, which deflate well."""
    codes = np.rint(_STEPS * (np.arcsinh(light / _KNEE) / _REACH + 1) / 2).clip(0, _STEPS).astype(np.int32)
    steps = (np.diff(codes.reshape(-1, 3).T.ravel(), prepend=0) & 0xFFFF).astype("<u2")
    return _packed(np.ascontiguousarray(steps.view(np.uint8).reshape(-1, 2).T))


def _encoder(space: Space) -> dict[str, object]:
    """A matrix and then one curve, which is what each of these spaces is."""
    above, below = space.from_aces(0.18 + 0.01 * np.array([np.eye(3), -np.eye(3)]))
    slopes = (above - below).T
    light = _KNEE * np.sinh(_REACH * np.linspace(-1, 1, _STEPS // 4))
    curve = np.nan_to_num(space.from_aces(np.outer(light, np.ones(3)))[:, 1]).clip(0, 1)
    matrix = slopes / slopes.sum(axis=1, keepdims=True)
    return {
        "matrix": matrix.ravel().round(6).tolist(),
        "curve": _packed(np.rint(65535 * curve).astype("<u2")),
    }


def _script_data(
    readings: Sequence[Reading], picture: Picture, size: int, heat: Callable[[Colours], Colours] | None
) -> dict[str, object]:
    lattices: list[dict[str, object]] = []
    lit = cache(lambda function: blockwise(function, grid(size)))

    def stored(colours: Colours) -> int:
        lattices.append({"size": size, "nodes": _packed(np.rint(255 * colours.clip(0, 1)).astype(np.uint8))})
        return len(lattices) - 1

    shown = cache(lambda function, peak: stored(page_colours(lit(function), peak)))
    apart = cache(lambda before, after: heat and stored(heat(delta_e_itp(lit(before), lit(after)))))
    ways = [
        _encoder(each.axis)
        | {
            "before": shown(each.before, each.peak if heat else 1.0),
            "after": shown(each.after, each.peak),
            "apart": apart(each.before, each.after) if heat else None,
        }
        for each in readings
    ]
    height, width = picture.colours.shape[:2]
    light = {"knee": _KNEE, "reach": _REACH, "steps": _STEPS}
    return {
        "width": width,
        "height": height,
        "pixels": _coded(picture.colours),
        "readings": ways,
        "lattices": lattices,
        **light,
    }


def _curves(found: Identity, lut: ColourFunction) -> list[str]:
    levels, log = np.linspace(0, 1, 129), official_space("ACEScct")
    greys = levels[:, None] * np.ones(3)
    results = lut(log.to_aces(greys) if found.takes_light else greys)
    return [
        drawings.line(levels, each)
        for each in (log.from_aces(results) if found.output == "linear" else results).T
    ]


def _marks(reading: Reading) -> list[tuple[str, float]]:
    """Where black, mid grey and a white card are on the curves' axis."""
    codes = reading.axis.from_aces(np.outer(list(LEVELS.values()), np.ones(3)))[:, 1]
    return (
        []
        if "video" in reading.title
        else [(name, round(100 * code, 1)) for name, code in zip(LEVELS, codes, strict=True) if code >= 0]
    )


def _render(
    found: Identity, readings: Sequence[Reading], picture: Picture, size: int, **fields: Any
) -> bytes:
    script = files("bake.verify.report").joinpath("templates", "lut.js").read_text("utf-8").replace("\r", "")
    first, reach = readings[0], cache(drawings.gamut_reached)
    small = reduced(picture.colours, 300)
    return (
        template("lut.html")
        .render(
            script=script,
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            data=_script_data(readings, picture, size, fields.pop("heat", None)),
            still=uri(page_colours(first.after(first.axis.from_aces(small).clip(0, 1)), first.peak)),
            about=picture.note + " HDR is rolled off into SDR for this page." * (first.peak > 1),
            readings=[
                {
                    "title": each.title,
                    "sides": each.sides,
                    "marks": _marks(each),
                    "changes": drawings.colour_changes(each),
                    "reach": reach(each.after),
                    "reach_before": reach(each.before) if each.is_rendered else None,
                }
                for each in readings
            ],
            as_log=(found.takes_light, found.output == "linear"),
            drawings=drawings,
            **fields,
        )
        .encode(errors="replace")
    )


def _size(found: Identity, readings: Sequence[Reading]) -> int:
    """Its own, so that the page interpolates as a host does, unless several lattices would make it large."""
    is_shared = len({each.after for each in readings}) <= 2 and found.display is not None
    return min(max(found.loaded.size or 49, 33), 65) if is_shared else 25 if len(readings) > 3 else 33


def lut_page(found: Identity, lines: Sequence[tuple[str, str]], command: str, picture: Picture) -> bytes:
    readings = readings_of(found, found.lut, picture.own)
    own = found.as_stored if found.output_range == "probably legal" else found.lut
    return _render(
        found,
        readings,
        picture,
        _size(found, readings),
        title=found.path.name,
        lines=lines,
        command=command,
        comments=found.comments,
        curves=_curves(found, own),
        curves_before=None,
    )


def diff_page(
    first: Identity, second: Identity, lines: Sequence[tuple[str, str]], answer: str, picture: Picture
) -> bytes:
    from bake.verify.report import palette  # matplotlib is slow to load

    lead = first if first.display or not second.display else second
    sides = first.path.name, second.path.name
    readings = [
        replace(theirs, before=ours.after, sides=sides, is_rendered=True)
        for ours, theirs in zip(
            *(readings_of(lead, each.as_stored, picture.own) for each in (first, second)), strict=True
        )
    ]
    return _render(
        lead,
        readings,
        picture,
        max(_size(lead, readings), _size(replace(lead, loaded=second.loaded), readings)),
        heat=palette.colours_of,
        title=" and ".join(sides),
        lines=[("Answer", answer), *lines],
        command=None,
        comments=[],
        curves=_curves(lead, second.as_stored),
        curves_before=_curves(lead, first.as_stored),
        **palette.error_key(),
    )
