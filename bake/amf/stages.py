"""An AMF's input space and looks, as transforms."""

from functools import cache
from pathlib import Path

import PyOpenColorIO as ocio

from bake.amf.equivalents import id_key
from bake.amf.input_spaces import items_for, space_for
from bake.amf.reader import Stage
from bake.errors import BakeError
from bake.formats.lut_reader import read_lut
from bake.names import quoted
from bake.ocio.official import studio
from bake.ocio.spaces import Space, official_space, space_of
from bake.transforms.looks import cdl_op, config_look, look_in
from bake.transforms.transform import Transform

_RGC = "ACES 1.3 Reference Gamut Compression"
USUAL_SPACE = "ACEScct"  # of a CDL


def unknown(stage: Stage, kind: str, advice: str) -> BakeError:
    if ids := list(filter(None, stage.ids)):
        return stage.error(f"the {kind} {quoted(each[:300] for each in ids)} is not known here. {advice}")
    return stage.error(f'the {kind} "{stage.label}" has no transform ID that can be used. {advice}')


def amf_space(stage: Stage, kind: str, advice: str) -> Space:
    """Of a stage that converts to ACES2065-1."""
    if len(ids := stage.ids) == 1 and ".aces_to_" in ids[0].lower():
        raise stage.error(f'the {kind} "{ids[0][:300]}" converts from ACES, not to it. Correct the ID.')
    if len(ids) == 1 and (space := space_for(ids[0])):
        return space
    if path := stage.file():
        return space_of(f"Input of {_clf(stage, path).name}".replace("$", "").replace("%", ""), _steps(path))
    raise unknown(stage, kind, advice)


@cache  # so that shots share one
def look_for(transform_id: str) -> Transform | None:
    name = id_key(transform_id)
    if name == id_key("LMT.Academy.BlueLightArtifactFix.a1.1.0"):
        fix = ocio.BuiltinTransform("ACES-LMT - BLUE_LIGHT_ARTIFACT_FIX")
        return look_in(official_space("ACES2065-1"), [fix], "Blue Light Artifact Fix")
    is_listed = any(
        isinstance(item, ocio.Look) and item.getName() == _RGC for item in items_for(transform_id)
    )
    if name == "lmt.academy.gamutcompress.a1.3.0" or (is_listed and not name.startswith("inv")):
        return config_look(_RGC, studio())
    return None


def standard_look(stage: Stage) -> Transform | None:
    return look_for(stage.ids[0]) if len(stage.ids) == 1 and not stage.has_numbers else None


def amf_look(stage: Stage, space: Space | None = None) -> Transform:
    """`space` is for a CDL or a LUT whose own is not stated."""
    if known := standard_look(stage):
        return known
    if cdl := stage.cdl():
        return look_in(
            working_space(stage) or space or official_space(USUAL_SPACE), [cdl_op(cdl)], stage.label
        )
    if path := stage.file():
        own = None if is_clf(path) else working_space(stage) or space
        return look_in(
            own or official_space("ACES2065-1"), [_steps(path if own else _clf(stage, path))], stage.label
        )
    raise unknown(stage, "look", "Ask for it as a CLF, and name that with <file>.")


def lacks_space(stage: Stage) -> bool:
    """Whether it is a CDL, or a LUT other than a CLF, with no working space. Resolve writes such CDLs."""
    if standard_look(stage) or working_space(stage):
        return False
    return stage.cdl() is not None or ((path := stage.file()) is not None and not is_clf(path))


def is_clf(path: Path) -> bool:
    return path.suffix.lower() in (".clf", ".ctf")


def working_space(stage: Stage) -> Space | None:
    into, back = stage.working_space("to"), stage.working_space("from")
    if back is None:
        if into and (len(into.ids) != 1 or space_for(into.ids[0]) is None):
            raise unknown(into, "working space", "Ask for the grade in ACEScct.")
        return into and space_for(into.ids[0])
    space = amf_space(back, "working space", "Ask for the grade in ACEScct.")
    if into and into.ids and back.ids and (other := space_for(into.ids[0])) and other.name != space.name:
        raise into.error(f"the CDL goes into {other.name}, and comes out of {space.name}. Correct one.")
    return space


def _clf(stage: Stage, path: Path) -> Path:
    if not is_clf(path):
        raise stage.error(
            f"{path.name} does not say what colour space it works in. Ask for a CLF that starts or ends in "
            "ACES2065-1, as an AMF's files must."
        )
    return path


def _steps(path: Path) -> ocio.Transform:
    return ocio.GroupTransform(read_lut(path).in_full_range())
