"""Fits new colours, and the rest of the image that they came from, into what a file format can hold."""

import zlib
from typing import Any

import numpy as np
import OpenImageIO as oiio
from numpy.typing import NDArray

from bake.formats.images.channels import with_channels
from bake.formats.images.coding import Coding
from bake.formats.images.read import TITLES, Image, Part
from bake.formats.images.tags import UNCALIBRATED, interop_id_of, write_tags

_COMPRESSION = {"openexr": "zip:1", "tiff": "zip", "png": "rle", "jpeg": "jpeg:95"}
_SETTINGS: dict[str, dict[str, int | str]] = {
    "png": {"png:filter": 128},  # Paeth: with run lengths, as small as the default in a sixth of the time
    "jpeg": {"jpeg:subsampling": "4:4:4"},
}
_KEPT_EXR_COMPRESSION = {"none": "none", "zips": "zips:1"}  # people choose these for fast playback
_STORAGE = (  # prefixes of attributes that describe how the old file was packed
    "compression",
    "CompressionQuality",
    "planarconfig",
    "textureformat",
    "oiio:BitsPerSample",
    "oiio:UnassociatedAlpha",
    "openexr:",
    "tiff:",
    "jpeg:",
    "png:",
    "dpx:ImageDescriptor",
    "dpx:Packing",
)


def lay_out(
    file_format: str, colours: NDArray[np.float32], coding: Coding, like: Image | None
) -> tuple[list[Part], list[str]]:
    """The parts to write for straight (not premultiplied) colours, and warnings of what is lost."""
    title, warnings = TITLES[file_format], list[str]()
    spec = like.main.spec.copy() if like else oiio.ImageSpec(colours.shape[1], colours.shape[0], 3, "float")
    bits = _bits(file_format, coding, spec)
    _set_storage(spec, file_format, like.format if like else None)
    spec.set_format("uint8" if bits == 8 else "float" if bits == 32 else "uint16")
    if file_format == "dpx":
        spec.attribute("oiio:BitsPerSample", bits)
    if not write_tags(spec, file_format, coding):
        warnings.append(f"{title} has no tag for {coding.name}, so whatever reads it must be told.")
    if (bits == 8 or file_format == "hdr") and coding.kind in ("hdr", "log"):
        warnings.append(f"8 bits are too few for HDR ({coding.name}): it will band. Write EXR or TIFF.")
    elif bits < 16 and coding.kind == "linear":
        warnings.append(f"{bits} bits are too few for linear HDR colour: it will band. Write EXR or TIFF.")
    if bits < 32 and coding.kind != "sdr" and colours.max() > 1.001:
        warnings.append(f"{title} clips values above 1, which this image has. Write EXR to keep them.")
    part = Part(spec, tuple(np.moveaxis(colours, -1, 0)))
    if like:
        part = with_channels(spec, file_format, colours, like, warnings)
    if file_format in ("openexr", "tiff") and not _worth_compressing(part):
        spec.attribute("compression", "none")
    if like is None:
        return [part], warnings
    if like.format == "openexr" != file_format:
        part = _framed(part, title, warnings)
    if like.format != file_format in ("dpx", "hdr") and spec.get_int_attribute("Orientation", 1) != 1:
        spec.erase_attribute("Orientation")  # OpenImageIO would misread its own turned DPX
        warnings.append(f"{title} is written without the input's orientation tag, so it will look turned.")
    views = {old.spec.get_string_attribute("view") for old in like.parts} - {""}
    if len(views) > 1 or "multiView" in spec:
        warnings.append(
            "This image has several stereo views, and only the first is changed. Split it by view."
        )
    if like.mipmapped:
        warnings.append("Only the largest MIP level is written.")
    if like.format == file_format:
        return [part if old is like.main else _copied(old, like, spec) for old in like.parts], warnings
    if len(like.parts) > 1:
        warnings.append(f"Only the picture's part is written. Write {like.path.suffix} to keep the others.")
    return [part], warnings


def _bits(file_format: str, coding: Coding, old: oiio.ImageSpec) -> int:
    """Bits a sample; 32 is float. Half would cost PQ up to a quarter of a 10-bit step."""
    integers = old.format.basetype in (oiio.UINT8, oiio.UINT16)
    source = old.get_int_attribute("oiio:BitsPerSample", 8 * old.format.size()) if integers else 0
    return {
        "jpeg": 8,
        "png": 8 if coding.kind == "sdr" and source <= 8 else 16,
        "dpx": source if source in (12, 16) else 10,
        "tiff": 16 if coding.kind == "sdr" or coding.is_bt2100 else 32,
    }.get(file_format, 32)


def _set_storage(spec: oiio.ImageSpec, file_format: str, old_format: str | None) -> None:
    compression = _COMPRESSION.get(file_format)
    if old_format == file_format == "openexr":
        compression = _KEPT_EXR_COMPRESSION.get(spec.get_string_attribute("compression"), compression)
    else:
        spec.tile_width = spec.tile_height = 0
    for name in [attribute.name for attribute in spec.extra_attribs]:
        if name.startswith(_STORAGE):
            spec.erase_attribute(name)
    if compression:
        spec.attribute("compression", compression)
    for name, value in _SETTINGS.get(file_format, {}).items():
        spec.attribute(name, value)


def _worth_compressing(part: Part) -> bool:
    """ZIP takes most of a frame's time, and saves little where there is grain. Try it on some rows."""
    samples = [plane[:: len(plane) // 12 + 1].tobytes() for plane in part.planes]
    return sum(len(zlib.compress(sample, 1)) for sample in samples) < 2 / 3 * sum(map(len, samples))


def _framed(part: Part, title: str, warnings: list[str]) -> Part:
    """Crop or pad to the display window, which is what a viewer shows."""
    spec = part.spec
    left, top = spec.x - spec.full_x, spec.y - spec.full_y
    margins = (top, spec.full_height - spec.height - top, left, spec.full_width - spec.width - left)
    spec.x = spec.y = spec.full_x = spec.full_y = 0
    if not any(margins):
        return part
    change = "cropped" if min(margins) < 0 else "padded"
    warnings.append(f"{title} has no data window, so the picture is {change} to its display window.")
    spec.width, spec.height = spec.full_width, spec.full_height

    def framed(plane: NDArray[Any]) -> NDArray[Any]:
        canvas = np.zeros((spec.height, spec.width), plane.dtype)
        room, picture = canvas[max(top, 0) :, max(left, 0) :], plane[max(-top, 0) :, max(-left, 0) :]
        height, width = np.minimum(room.shape, picture.shape)
        room[:height, :width] = picture[:height, :width]
        return canvas

    return Part(spec, tuple(map(framed, part.planes)))


def _copied(part: Part, like: Image, main: oiio.ImageSpec) -> Part:
    """Another part, with its pixels as they were."""
    spec = part.spec.copy()
    if like.format == "openexr":
        _set_storage(spec, like.format, like.format)
        spec.attribute("colorInteropID", interop_id_of(like, part) or "unknown")  # not to inherit the new one
        spec.erase_attribute("acesImageContainerFlag")
        spec.erase_attribute("chromaticities")  # OpenEXR allows a file only one set
        if (shared := main.getattribute("chromaticities")) is not None:
            spec.attribute("chromaticities", oiio.TypeDesc("float[8]"), shared)
    elif like.format == "tiff" and "Exif:ColorSpace" not in spec:
        spec.attribute("Exif:ColorSpace", UNCALIBRATED)
    return Part(spec, part.planes)
